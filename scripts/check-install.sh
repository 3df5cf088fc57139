#!/usr/bin/env bash
# Installs the committed package into empty projects, from a tarball and from a git URL, and prints a template.
# Then it runs the installed command and library under each newer Node, where they must print no warning.
# It needs the npm registry, so it is not a part of `npm test`.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

(cd "$checkout" && npm pack --silent --pack-destination "$scratch" >/dev/null)
for source in "$scratch"/sparkleformation-*.tgz "git+file://$checkout"; do
  project=$(mktemp -d "$scratch/project-XXXX")
  cd "$project"
  echo '{ "type": "module" }' > package.json
  npm install --silent --no-audit --no-fund --prefer-offline "$source"
  node_modules/.bin/sfn init 2>/dev/null
  node_modules/.bin/sfn print main | grep 'AWS::S3::Bucket' >/dev/null
  echo "ok   installed from ${source##*/}"
done

for version in 22 24 26; do
  npm install --silent --no-audit --no-fund --prefer-offline --prefix "$scratch/node-$version" "node@$version"
  "$checkout/scripts/check-node.sh" "$scratch/node-$version/node_modules/node/bin/node" "$project/node_modules/sparkleformation"
done
