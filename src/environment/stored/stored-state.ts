import { ScoriaError } from '../../support/error.ts';
import { type Session, SessionState } from '../session.ts';
import { changesBetween, isContainerKey, withChanges } from './records.ts';
import type { CatalogStore, Changes, StoreConnection } from './store.ts';

/** Someone else changed what a statement had read. It can be run again. */
export class Conflict extends ScoriaError {
  constructor() {
    super('IO', 'another process changed the stored catalog meanwhile, so nothing was written', { hint: 'try again' });
  }
}

/** A session whose catalog changes only once the store has the change. */
export class StoredState extends SessionState {
  private readonly store: StoreConnection;

  constructor(session: Session, store: CatalogStore) {
    super(session);
    this.store = store.connect();
    this.catchUp();
  }

  override catchUp(): Changes {
    const theirs = this.store.read();
    if (theirs.size > 0) super.update({ catalog: withChanges(this.session.catalog, theirs) });
    return theirs;
  }

  override update(changes: Partial<Session>): void {
    let { catalog = this.session.catalog } = changes;
    const ours: Changes = catalog === this.session.catalog ? new Map() : changesBetween(this.session.catalog, catalog);
    while (ours.size > 0 && !this.store.write(ours)) {
      const theirs = this.catchUp();
      const touched = [...ours.keys(), ...theirs.keys()];
      if (new Set(touched).size < touched.length || touched.some(isContainerKey)) throw new Conflict();
      catalog = withChanges(catalog, theirs);
    }
    super.update({ ...changes, catalog });
  }
}
