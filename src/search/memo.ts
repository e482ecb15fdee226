import type { Size } from '../cost/cost-model.ts';
import { sameRel } from '../rel/equality.ts';
import type { Rel } from '../rel/logical/index.ts';
import type { Traits } from '../rel/physical/index.ts';
import type { Choice } from './choice.ts';

/** The task of finding a group's cheapest plan with some traits. */
export interface Goal {
  readonly group: Group;
  readonly required: Traits;
  /** The best so far, and the best there is once the goal has been pursued. */
  winner: Choice | undefined;
  isOpen: boolean;
}

/** Relations known to have the same rows. */
export class Group {
  readonly members: Rel[];
  readonly goals: Goal[] = [];
  size: Size | undefined = undefined;
  isExplored = false;

  /** The first member stands for the group: it is the input that other groups' members name, and the one that is sized. */
  constructor(readonly representative: Rel) {
    this.members = [representative];
  }
}

/** Every form of every relation that the search has met, each stored once. */
export class Memo {
  private readonly groups = new Map<Rel, Group>();
  private readonly membersByHash = new Map<number, Rel[]>();

  groupOf(node: Rel): Group {
    return this.groups.get(node) ?? this.insert(node);
  }

  /** Records that `node` has the group's rows. */
  add(group: Group, node: Rel): void {
    if (!this.groups.has(node)) this.insert(node, group);
  }

  private insert(node: Rel, into?: Group): Group {
    const member = node.mapInputs((input) => this.groupOf(input).representative);
    const sameHash = this.membersByHash.get(member.hash);
    const twin = sameHash?.find((other) => sameRel(member, other));
    const group = twin ? this.groupOf(twin) : (into ?? new Group(member));
    if (!twin) {
      this.membersByHash.set(member.hash, sameHash ? [...sameHash, member] : [member]);
      into?.members.push(member);
    }
    this.groups.set(node, group);
    if (member !== node) this.groups.set(member, group);
    return group;
  }
}
