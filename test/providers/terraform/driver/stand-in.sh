#!/bin/sh
# Stands in for Terraform, with the reply whose files start with $REPLY_FILES.
# With $REAL_BINARY, it first runs that and records the reply there.
if [ -n "$REAL_BINARY" ]; then
  "$REAL_BINARY" "$@" >"$REPLY_FILES.stdout" 2>"$REPLY_FILES.stderr"
  printf %s $? >"$REPLY_FILES.status"
  if [ -f errored.tfstate ]; then cp errored.tfstate "$REPLY_FILES.errored"; fi
else
  if [ -f "$REPLY_FILES.errored" ]; then cp "$REPLY_FILES.errored" errored.tfstate; fi
  while [ -f "$HOLD" ] && [ "$1" = apply ]; do sleep 0.02; done
fi
cat "$REPLY_FILES.stdout"
if [ -s "$REPLY_FILES.stderr" ]; then cat "$REPLY_FILES.stderr" >&2; fi
read -r status <"$REPLY_FILES.status"
exit "$status"
