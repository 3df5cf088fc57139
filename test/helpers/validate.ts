import { CompositeEngine, TemplateContent } from '@aws/cloudformation-validate';

let engine: CompositeEngine | undefined;

/** The errors that AWS's own validator finds in deployable files, with none of this project's code in between. */
export function awsErrors(files) {
  engine ??= new CompositeEngine();
  return Object.entries(files).flatMap(([name, text]) =>
    engine
      .validateTemplate(new TemplateContent(text, name))
      .diagnostics.filter(({ severity }) => /fatal|error/i.test(severity))
      .map(({ ruleId, message }) => `${name}: ${ruleId} ${message}`),
  );
}
