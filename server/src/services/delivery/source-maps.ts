import type { Strapi } from '../../host';
import { hasAnyMarker } from '../fields/marker';

interface SourceMaps {
  encodeField(text: string, metadata: unknown): string;
}

function findService(strapi: Strapi): SourceMaps | null {
  try {
    return strapi.get('content-source-maps');
  } catch {
    // Strapi 4 and the first releases of 5 have none.
    return null;
  }
}

/**
 * For its Preview, Strapi 5 ends each text with invisible characters, and then writes the form's value
 * over the element that has them. For an article that value is a stand-in, so articles get none.
 */
export function keepSourceMapsOffArticles(strapi: Strapi): void {
  const service = findService(strapi);
  if (!service) return;
  const encodeField = service.encodeField.bind(service);
  service.encodeField = (text, metadata) =>
    hasAnyMarker(text) ? text : encodeField(text, metadata);
}
