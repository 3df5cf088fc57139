/** Thrown on meeting a resource that is not made yet. */
const WAIT = Symbol('wait');

/**
 * Makes each resource once, after those that it needs. What it needs is found by making it, since conditions and
 * computed names decide that; the chain is a list and not the call stack, which a long one would overflow.
 */
export class CreationOrder<T> {
  private readonly made = new Map<string, T>();
  private chain: string[] = [];

  constructor(private readonly make: (id: string) => T) {}

  /** The resources that wait for each other, if asking for this one now would close a cycle. */
  cycleThrough(id: string): string[] | undefined {
    return this.chain.includes(id) ? [...this.chain.slice(this.chain.indexOf(id)), id] : undefined;
  }

  get(id: string): T {
    if (this.made.has(id)) return this.made.get(id) as T;
    if (this.chain.push(id) > 1) throw WAIT;
    for (let next = this.chain.at(-1); next !== undefined; next = this.chain.at(-1)) {
      try {
        this.made.set(next, this.make(next));
        this.chain.pop();
      } catch (error) {
        if (error === WAIT) continue;
        this.chain = [];
        throw error;
      }
    }
    return this.made.get(id) as T;
  }
}
