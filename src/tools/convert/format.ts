export const WIDTH = 120;

/** Prettier takes seconds a megabyte, and far longer on deep nesting. Past these, the printer's own layout stands. */
const MAX_LENGTH = 300_000;
const TOO_DEEP = /^ {80}/m;

export async function formatted(code: string): Promise<string> {
  if (code.length > MAX_LENGTH || TOO_DEEP.test(code)) return code;
  const [{ format }, acorn, estree] = await Promise.all([
    import('prettier/standalone'),
    import('prettier/plugins/acorn'),
    import('prettier/plugins/estree'),
  ]);
  return format(code, {
    parser: 'acorn',
    plugins: [acorn, estree as object],
    printWidth: WIDTH,
    singleQuote: true,
    // Text in a template literal must stay as it is, whatever it looks like.
    embeddedLanguageFormatting: 'off',
  });
}
