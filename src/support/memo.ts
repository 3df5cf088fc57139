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
