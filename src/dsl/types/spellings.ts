// The casing of names, worked out in types.

/** `visibilityTimeout` as `visibility_timeout`. */
export type Snake<Rest extends string, Done extends string = ''> = Rest extends `${infer Letter}${infer After}`
  ? Snake<After, Letter extends Lowercase<Letter> ? `${Done}${Letter}` : `${Done}_${Lowercase<Letter>}`>
  : Done;

export type Without<Text extends string, Mark extends string> = Text extends `${infer Start}${Mark}${infer End}`
  ? Without<`${Start}${End}`, Mark>
  : Text;

/** The name of a built-in dynamic, without its case and separators. */
export type FoldedName<Name extends string> = Lowercase<Without<Without<Without<Name, '_'>, '-'>, '::'>>;
