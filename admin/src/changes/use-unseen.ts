import { useEffect } from 'react';

import type { UnseenRequest, UnseenResponse } from '../../../contracts/changes';
import { parseStandIn } from '../../../contracts/stand-in';
import { api } from '../api';
import type { EntryForm } from '../host';
import { useResource } from '../use-resource';

/** The revisions that the stand-ins in a form's values name. */
export function revisionsIn(values: unknown): string[] {
  if (typeof values === 'object') return Object.values(values ?? {}).flatMap(revisionsIn);
  const standIn = parseStandIn(values);
  return standIn ? [standIn.revision] : [];
}

/** By entry, what its form showed when it was opened. The form itself follows every save. */
const sightings = new Map<string, { seen: string[]; users: number }>();

function sightingOf(key: string | null, values: unknown) {
  if (key && !sightings.has(key)) sightings.set(key, { seen: revisionsIn(values), users: 0 });
  return sightings.get(key ?? '');
}

/** What others have done to the entry's articles since this page was opened, for all who show it. */
export function useUnseen({ contentType, saved, view }: EntryForm, isWanted = true) {
  const entry =
    saved && view === 'draft' && isWanted
      ? { contentType, documentId: saved.documentId, locale: saved.locale }
      : null;
  const key = entry && `unseen ${JSON.stringify(entry)}`;
  const sighting = sightingOf(key, saved?.values);

  useEffect(() => {
    if (!key || !sighting) return undefined;
    sighting.users += 1;
    sightings.set(key, sighting);
    return () => {
      sighting.users -= 1;
      if (sighting.users === 0) sightings.delete(key);
    };
  }, [key, sighting]);

  const request = (): UnseenRequest | null => entry && { ...entry, seen: sighting?.seen ?? [] };
  const { data, resource } = useResource(key, () => api.unseen(request() as UnseenRequest));

  function markSeen({ revisions }: UnseenResponse): void {
    if (sighting) sighting.seen = revisions;
    resource.set({ changes: [], revisions });
  }

  return { data, resource: key ? resource : null, request, markSeen };
}
