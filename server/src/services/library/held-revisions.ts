import type { Plugin } from '../../platform/plugin';
import { contentColumns, scanColumn } from '../../platform/scan';
import { LONGEST_MARKER, MARKER_OPENING, parseValue } from '../fields/marker';

/** A copy can be made by any program, so only the content itself says what is in use. */
export async function revisionsInUse({ strapi }: Plugin): Promise<Set<string | null>> {
  const used = new Set<string | null>();
  const scan = { needle: MARKER_OPENING, tail: LONGEST_MARKER };
  for (const column of contentColumns(strapi, ['richtext'])) {
    for await (const { value } of scanColumn(strapi, column, scan))
      used.add(parseValue(value).revision);
  }
  return used;
}
