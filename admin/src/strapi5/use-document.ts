import { unstable_useDocument as useDocument, useQueryParams } from '@strapi/strapi/admin';
import { useParams } from 'react-router-dom';

import type { FormValues, SavedEntry } from '../host';

/** A locale that does not exist yet comes as an empty object. */
export function toSavedEntry(document: FormValues | undefined): SavedEntry | null {
  if (!document?.id) return null;
  return {
    documentId: document.documentId as string,
    locale: (document.locale as string | undefined) ?? null,
    values: document,
  };
}

/**
 * The document that the page edits. The arguments are the content manager's own, so that both read
 * one cache entry, and a refetch here refreshes the page.
 */
export function usePageDocument() {
  const { id, origin, slug: model = '', collectionType = '' } = useParams();
  const [{ query }] = useQueryParams<{ status?: string; plugins?: Record<string, object> }>();
  const { plugins, ...rest } = query;
  const params = Object.assign(rest, ...Object.values(plugins ?? {})) as object;
  const creating = id === 'create';
  const page = useDocument(
    { documentId: origin ?? id, model, collectionType, params },
    { skip: creating },
  );

  return {
    ...page,
    model,
    collectionType,
    documentId: origin ?? (creating ? undefined : id),
    saved: creating || origin ? null : toSavedEntry(page.document),
    publishedTab: query.status === 'published',
  };
}
