// Fetches npm packages for the maintainers' scripts that read them. Nothing is installed, and none of their code runs.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CACHE = join(tmpdir(), 'sfn-sdk-cache');

/** Unpacks the files of `name@version` that `wanted` matches, and returns their folder. Both steps are cached. */
export function unpack(spec: string, wanted: RegExp): string {
  const stem = spec.replace(/^@/, '').replace(/[@/]/g, '-');
  const [folder, archive] = [join(CACHE, stem), join(CACHE, `${stem}.tgz`)];
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  if (!existsSync(archive)) execFileSync('npm', ['pack', '--silent', '--ignore-scripts', spec], { cwd: CACHE });

  const listing = execFileSync('tar', ['-tzf', archive], { encoding: 'utf8', maxBuffer: 2 ** 26 });
  const files = listing.split('\n').filter((file) => wanted.test(file));
  const scratch = mkdtempSync(`${folder}-`);
  execFileSync('tar', ['-xzf', archive, '-C', scratch, '--strip-components=1', '-T', '-'], { input: files.join('\n') });
  renameSync(scratch, folder);
  return folder;
}
