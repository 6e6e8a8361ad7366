import type { Row, Strapi } from '../../../host';
import { digestOf, table } from '../../../platform/database';
import type { Target } from './targets';
import { spellingOf } from './values';

const DERIVATION = 'plugin::verstka.derivation';

/** Stands for no value: it notes that the entry has had articles. */
const HAD_ARTICLES = 'articles';

const derivations = (strapi: Strapi) => table<{ digest: string }>(strapi, DERIVATION);

/**
 * The excerpts and covers that the plugin has ever given one entry. Any other value is a person's.
 * Old ones matter, since Discard, a stale form and the other locales all bring them back.
 */
export class Origins {
  /** `rows` are the entry's own row and, for shared fields, those of its other locales. */
  constructor(
    private readonly strapi: Strapi,
    private readonly uid: string,
    private readonly rows: Row[],
  ) {}

  /** An entry's time of creation is the same in its draft and published rows, and survives an import. */
  private digests(...what: string[]): string[] {
    return this.rows.map(({ createdAt, locale }) =>
      digestOf(
        JSON.stringify([
          this.uid,
          new Date(createdAt as string).getTime(),
          locale ?? null,
          ...what,
        ]),
      ),
    );
  }

  private async has(...what: string[]): Promise<boolean> {
    const where = { digest: { $in: this.digests(...what) } };
    return (await derivations(this.strapi).count({ where })) > 0;
  }

  private async add(...what: string[]): Promise<void> {
    const [digest] = this.digests(...what);
    await this.strapi.db
      .queryBuilder(DERIVATION)
      .insert({ digest })
      .onConflict('digest')
      .ignore()
      .execute();
  }

  hadArticles = (): Promise<boolean> => this.has(HAD_ARTICLES);

  noteArticles = (): Promise<void> => this.add(HAD_ARTICLES);

  isDerived = (target: Target, value: unknown): Promise<boolean> =>
    this.has(target.role, spellingOf(target, value));

  noteDerived = (target: Target, value: unknown): Promise<void> =>
    this.add(target.role, spellingOf(target, value));

  /** For a value that a person has chosen, although the plugin once did too. */
  async noteChosen(target: Target, value: unknown): Promise<void> {
    const where = { digest: { $in: this.digests(target.role, spellingOf(target, value)) } };
    await derivations(this.strapi).deleteMany({ where });
  }
}
