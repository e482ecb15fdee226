/** Hands out plain names that differ from each other in more than case. */
export class Names {
  private readonly taken = new Set<string>();
  private readonly suffixes = new Map<string, number>();

  reserve(name: string): void {
    this.taken.add(name.toLowerCase());
  }

  like(wanted: string): string {
    const stem = /^[a-z_]\w{0,60}$/i.test(wanted) ? wanted : 'expr';
    let [name, suffix] = [stem, this.suffixes.get(stem) ?? 0];
    while (this.taken.has(name.toLowerCase())) name = `${stem}_${++suffix}`;
    this.suffixes.set(stem, suffix);
    this.reserve(name);
    return name;
  }
}
