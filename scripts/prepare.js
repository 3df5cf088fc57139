// npm runs `prepare` for a clone, before it packs, and also at every install of a project that links to this package,
// as one made by `sfn init` does. That last case needs no build, and an installed copy has no source to build from.
import { execSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';

const { npm_command: command, npm_config_local_prefix: project = '.' } = process.env;
const isLinked = realpathSync(project) !== realpathSync('.') && command !== 'pack' && command !== 'publish';

// The build runs `node --import tsx`. The command `tsx` opens a socket, whose path is too long in pnpm's temporary folder.
if (existsSync('src') && !(isLinked && existsSync('dist/sfn.schema.json')))
  execSync('npm run build', { stdio: 'inherit' });
