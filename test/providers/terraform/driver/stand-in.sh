#!/bin/sh
# Stands in for Terraform. Its Nth call gives the Nth reply of the folder $REPLIES, if it has the recorded arguments.
# With $REAL_BINARY, it runs that and records the reply instead.
n=0
until [ ! -d "$REPLIES/call-$n" ] && mkdir "$REPLIES/call-$n" 2>/dev/null; do n=$((n + 1)); done
reply="$REPLIES/$n"
call="${TF_WORKSPACE:-default}: $*"
if [ -n "$REAL_BINARY" ]; then
  printf %s "$call" >"$reply.call"
  "$REAL_BINARY" "$@" >"$reply.stdout" 2>"$reply.stderr"
  printf %s $? >"$reply.status"
  if [ -f errored.tfstate ]; then cp errored.tfstate "$reply.errored"; fi
elif read -r recorded <"$reply.call"; [ "$call" != "$recorded" ]; then
  echo "call $n is not the recorded one: $call" | tee -a "$REPLIES/mismatches" >&2
  exit 1
else
  if [ "$1" = init ]; then mkdir -p .terraform && touch .terraform/terraform.tfstate; fi
  if [ -f "$reply.errored" ]; then cp "$reply.errored" errored.tfstate; fi
  while [ "$1" = apply ] && [ -f "$HOLD" ]; do sleep 0.02; done
fi
if [ -s "$reply.stdout" ]; then cat "$reply.stdout"; fi
if [ -s "$reply.stderr" ]; then cat "$reply.stderr" >&2; fi
read -r status <"$reply.status"
exit "$status"
