#!/usr/bin/env bash
# Runs a built copy of the package under one Node binary, through every way of loading a file.
# It fails on any warning from Node. Usage: check-node.sh NODE PACKAGE_FOLDER
set -euo pipefail
node=$1
package=$2
project=$(mktemp -d)
trap 'rm -rf "$project"' EXIT
cd "$project"
export SFN_CACHE_DIR="$project/cache"

mkdir -p sparkleformation lib node_modules/waits node_modules/import-only
ln -s "$package" node_modules/sparkleformation
echo '{ "type": "module", "imports": { "#size": "./lib/size.js" } }' > package.json
echo '{ "compilerOptions": { "paths": { "@lib/*": ["./lib/*"] } } }' > tsconfig.json
echo 'location: local' > .sfn
echo '{ "type": "module" }' > node_modules/waits/package.json
echo 'export default await 1;' > node_modules/waits/index.js
echo '{ "type": "module", "exports": { "import": "./index.js" } }' > node_modules/import-only/package.json
echo 'export default 2;' > node_modules/import-only/index.js
echo 'export const size: number = await 4;' > lib/size.ts
echo 'module.exports = 8;' > lib/old.cjs
cat > sparkleformation/main.ts <<'TEMPLATE'
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { template } from 'sparkleformation';
import one from 'waits';
import two from 'import-only';
import { size } from '#size';

export default template(async (t) => {
  gzipSync(randomBytes(8));
  await promisify(execFile)('true');
  const { default: eight } = await import('@lib/old.cjs');
  t.dynamic('sqs_queue', 'jobs', { delaySeconds: one + two + size + eight });
  if (process.env.LATE) execFile('sleep', ['0.1'], () => t.dynamic('s3_bucket', 'late'));
});
TEMPLATE
cat > library.js <<'SCRIPT'
import { compile } from 'sparkleformation';
console.log(JSON.stringify((await compile('main')).document, null, 2));
SCRIPT

# Runs Node with the arguments after the first, which is text that the output must hold.
expect() {
  local wanted=$1 output
  shift
  output=$("$node" "$@" 2>&1) || [ -n "${LATE:-}" ] || wanted='exit status 0'
  if [[ $output != *"$wanted"* ]] || grep -Eq 'Warning|\(node:[0-9]+\)|^warning' <<<"$output"; then
    printf 'FAIL Node %s: %s\nexpected %s and no warning, but got:\n%s\n' "$("$node" -v)" "$*" "$wanted" "$output" >&2
    exit 1
  fi
}

sfn=$package/dist/cli/sfn.cjs
expect '"DelaySeconds": 15' "$sfn" print main
expect '"DelaySeconds": 15' "$sfn" print main # From the cache.
SFN_CACHE_DIR='' expect '"DelaySeconds": 15' library.js
expect JobsSqsQueue "$sfn" create app --file main --yes
LATE=1 expect 'never awaited' "$sfn" update app --file main --yes
echo "ok   Node $("$node" -v)"
