/** Tells repeated names apart as Flink does: plot, plot0, plot1. */
export class UniqueNames {
  /** For each name in use, the next suffix to try. */
  private readonly used = new Map<string, number>();

  reserve(name: string): void {
    if (!this.used.has(name)) this.used.set(name, 0);
  }

  take(name: string): string {
    let suffix = this.used.get(name);
    let unique = name;
    if (suffix !== undefined) {
      while (this.used.has(unique)) unique = `${name}${suffix++}`;
      this.used.set(name, suffix);
    }
    this.used.set(unique, 0);
    return unique;
  }
}
