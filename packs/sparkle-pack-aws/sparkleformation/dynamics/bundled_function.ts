import { type BundleOptions, dynamic, type NumberValue } from 'sparkleformation';
import { type LoggedFunction, type LoggedFunctionConfig, loggedFunction } from './logged_function.js';
import { checkConfig, listing } from './shared.js';

/** Deployed functions rely on this default, so a later release keeps it. */
const RUNTIME = 'nodejs24.x';

export interface BundledFunctionConfig extends Omit<LoggedFunctionConfig, 'code' | 'runtime' | 'handler'> {
  /** A TypeScript or JavaScript file, relative to the file that inserts this dynamic. */
  entry: string;
  /** The name that the entry exports the handler under; `handler` if absent. */
  handler?: string;
  /** `nodejs24.x` if absent. */
  runtime?: LoggedFunctionConfig['runtime'];
  /** In seconds; Lambda's 3 if absent. */
  timeout?: NumberValue;
  /** In megabytes; Lambda's 128 if absent. */
  memory?: NumberValue;
  /** Unless you give `external`, the AWS SDK is left to the runtime. */
  bundle?: BundleOptions;
}

export const bundledFunction = dynamic(
  'bundled_function',
  { description: 'A Lambda function that is bundled from one TypeScript or JavaScript file' },
  listing((t, name, config: BundledFunctionConfig): LoggedFunction => {
    checkConfig(
      config,
      ['entry'],
      [
        'handler',
        'runtime',
        'timeout',
        'memory',
        'bundle',
        'environment',
        'statements',
        'logRetentionDays',
        'properties',
      ],
    );
    const { entry, handler = 'handler', runtime = RUNTIME, timeout, memory, bundle, properties = {}, ...rest } = config;
    const made = t.dynamic(loggedFunction, name, {
      ...rest,
      code: t.atCaller(() => t.asset(entry, { bundle: { external: ['@aws-sdk/*'], ...bundle } })),
      handler: handler.startsWith('index.') ? handler : `index.${handler}`,
      runtime,
      properties,
    });
    made.lambda.properties({ timeout, memorySize: memory });
    return made;
  }),
);
