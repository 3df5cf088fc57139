import { Environment } from 'minijinja-js';
import { messageOf, SparkleError } from '../../../../support/errors.js';
import { isMap, type JsonMap } from '../../../../support/values.js';
import { fromYaml } from '../yaml.js';

/** Ends a loop that would run for minutes. A megabyte of values takes about a fifth of it. */
const FUEL = 100_000_000;

/** Renders a template as the service does, and reads the result as YAML. Its references are still text. */
export function render(file: string, source: string, variables: JsonMap): JsonMap {
  const jinja = new Environment();
  jinja.enablePyCompat();
  jinja.fuel = FUEL;
  try {
    const body = fromYaml(jinja.renderStr(source, variables));
    if (isMap(body)) return body;
    throw new Error('it gives no resources');
  } catch (error) {
    const [reason = ''] = messageOf(error).split('\n');
    throw new SparkleError({
      message: `${file} cannot be expanded: ${reason.replace('<string>', file)}`,
      hint: 'check the code given to t.fn.expr and t.fn.statement; sfn print --output-dir DIR writes the file',
    });
  } finally {
    jinja.free();
  }
}
