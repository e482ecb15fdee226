/** A limit on work, and not on time, so that the same query always gets the same plan. */
export class Budget {
  private spent = 0;

  constructor(private readonly allowance: number) {}

  spend(): void {
    this.spent++;
  }

  get isExhausted(): boolean {
    return this.spent >= this.allowance;
  }
}
