/** Remembers results by key. A key that is asked for while its own result is being worked out gives `circular`. */
export class Memo<T> {
  private readonly results = new Map<string, T>();

  get(key: string, circular: T, work: () => T): T {
    if (!this.results.has(key)) {
      this.results.set(key, circular);
      this.results.set(key, work());
    }
    return this.results.get(key) as T;
  }
}

/** A function that works out its result once for each key. */
export function memoized<Key, T>(work: (key: Key) => T): (key: Key) => T {
  const results = new Map<Key, T>();
  return (key) => {
    if (!results.has(key)) results.set(key, work(key));
    return results.get(key) as T;
  };
}

/** The same for keys that are objects, which it does not keep alive. */
export function memoizedWeakly<Key extends object, T>(work: (key: Key) => T): (key: Key) => T {
  const results = new WeakMap<Key, T>();
  return (key) => {
    if (!results.has(key)) results.set(key, work(key));
    return results.get(key) as T;
  };
}
