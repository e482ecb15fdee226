/**
 * An amount of work that all code under one call shares, without its being passed down through every function. It
 * holds for synchronous work only. Work is counted and not timed, so every machine gives the same answers.
 */
export class Allowance {
  /** Undefined outside `during`. */
  private left: number | undefined;

  constructor(readonly size: number) {}

  /** A call inside another shares what that one has left. */
  during<T>(work: () => T): T {
    if (this.left !== undefined) return work();
    this.left = this.size;
    try {
      return work();
    } finally {
      this.left = undefined;
    }
  }

  get remaining(): number {
    return this.left ?? this.size;
  }

  /** Takes the amount if that much is left, and otherwise nothing. */
  take(amount: number): boolean {
    if (!(amount <= this.remaining)) return false;
    if (this.left !== undefined) this.left -= amount;
    return true;
  }
}
