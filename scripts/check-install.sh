#!/usr/bin/env bash
# Installs the committed package into empty projects, from a tarball and from a git URL, with npm and with pnpm.
# Each project then takes the sample application and another pack, which must last through a clean install.
# Last, it runs the installed command and library under each newer Node, where they must print no warning.
# It needs the npm registry, so it is not a part of `npm test`. Arguments such as `pnpm:git` or `node` choose what runs.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Not --prefer-offline: npm caches two lists of a package's versions, and `npm ci` may read one that lacks the locked version.
export npm_config_audit=false npm_config_fund=false
[ $# -gt 0 ] || set -- npm:tarball npm:git pnpm:tarball pnpm:git linked node

quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log"; echo "FAILED: $*"; exit 1; }; }

(cd "$checkout" && quietly npm pack --pack-destination "$scratch")
tarball=$(echo "$scratch"/sparkleformation-*.tgz)
quietly npm install --prefix "$scratch/tools" pnpm@10 "$tarball"
export PATH="$scratch/tools/node_modules/.bin:$PATH"

# What a colleague does with a fresh clone of the project.
check_project() {
  rm -rf node_modules
  quietly "$@"
  quietly node_modules/.bin/tsc
  [ "$(node_modules/.bin/sfn validate --all --json)" = '[]' ] || { node_modules/.bin/sfn validate --all; exit 1; }
  quietly node_modules/.bin/sfn deploy --location local --yes --defaults
}

installed() {
  local manager=$1 source=$tarball
  [ "$2" = git ] && source="git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)"
  echo '{ "type": "module" }' > package.json
  # pnpm builds a package from git only if it is allowed to.
  [ "$manager:$2" = pnpm:git ] && echo 'dangerouslyAllowAllBuilds: true' > pnpm-workspace.yaml
  quietly "$manager" add --save-dev "$source" typescript @types/node@20
  quietly node_modules/.bin/sfn init --sample api
  quietly node_modules/.bin/sfn add guardrails portable
  echo "import 'sparkle-pack-guardrails'; import 'sparkle-pack-portable';" > src/packs.ts
  if [ "$manager" = npm ]; then check_project npm ci; else check_project pnpm install --frozen-lockfile; fi
}

for check in "$@"; do
  cd "$(mktemp -d "$scratch/project-XXXX")"
  case $check in
    linked) # An empty folder, with an sfn that is installed elsewhere.
      quietly sfn init --sample api
      check_project npm ci ;;
    node)
      for version in 22 24 26; do
        quietly npm install --prefix "$scratch/node-$version" "node@$version"
        "$checkout/scripts/check-node.sh" "$scratch/node-$version/node_modules/node/bin/node" "$scratch/tools/node_modules/sparkleformation"
        (cd "$checkout" && SFN_TEST_NODES="$scratch/node-$version/node_modules/node/bin/node" quietly npx vitest run test/compiler/async-work.test.ts)
      done ;;
    *) installed "${check%:*}" "${check#*:}" ;;
  esac
  echo "ok   $check"
done
