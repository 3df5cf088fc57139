import type { Origin } from '../origin.js';
import type { AssetOptions } from '../types/assets.js';
import { Expression } from './expression.js';

/** A file or folder, as `t.asset` was given it. */
export interface AssetSource extends AssetOptions {
  /** Absolute, or relative to the file that `origin` names. */
  readonly path: string;
  readonly origin: Origin;
}

export type AssetPart = 'bucket' | 'key' | 'uri' | 'url';

/** Kept beside the expressions, which their constructor freezes. */
const details = new WeakMap<Expression, { source: AssetSource; part: AssetPart | undefined }>();

/** An asset, or one part of its address. The compiler replaces it with plain data before the template is emitted. */
export class AssetExpression extends Expression {
  constructor(source: AssetSource, part?: AssetPart) {
    super({ kind: 'call', name: 't.asset', args: part ? [source.path, part] : [source.path] }, source.origin);
    details.set(this, { source, part });
  }

  get source(): AssetSource {
    return details.get(this)?.source as AssetSource;
  }

  get part(): AssetPart | undefined {
    return details.get(this)?.part;
  }

  get bucket(): Expression {
    return new AssetExpression(this.source, 'bucket');
  }

  get key(): Expression {
    return new AssetExpression(this.source, 'key');
  }

  get uri(): Expression {
    return new AssetExpression(this.source, 'uri');
  }

  get url(): Expression {
    return new AssetExpression(this.source, 'url');
  }
}
