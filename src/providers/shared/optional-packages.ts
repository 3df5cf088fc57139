import { SparkleError } from '../../support/errors.js';

/** Packages that only one cloud's driver needs, each with the range of versions to install. */
export type OptionalPackages = Readonly<Record<string, string>>;

function isMissing(error: unknown, packages: OptionalPackages): boolean {
  const { code, message } = error as { code?: unknown; message?: unknown };
  if (code !== 'ERR_MODULE_NOT_FOUND' && code !== 'MODULE_NOT_FOUND') return false;
  // A package that is installed but lacks one of its own dependencies needs a different message.
  return Object.keys(packages).some((name) => String(message).includes(`'${name}'`));
}

/**
 * Runs `load`, which imports optional peer packages. If one of them is not installed, the error gives the command
 * that installs them all.
 */
export async function loadOptional<T>(cloud: string, packages: OptionalPackages, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (error) {
    if (!isMissing(error, packages)) throw error;
    const wanted = Object.entries(packages).map(([name, range]) => `"${name}@${range}"`);
    throw new SparkleError({
      message: `running stacks on ${cloud} needs packages that are not installed`,
      hint: `run: npm install ${wanted.join(' ')} (add --global if sfn is installed globally)`,
    });
  }
}
