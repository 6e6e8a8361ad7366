import type { RichTextField } from '../../../../contracts/settings';
import { allSchemas, type Strapi } from '../../host';

/** The ordinary rich-text fields that can be ticked in the settings. */
export function richTextFields(strapi: Strapi): RichTextField[] {
  return allSchemas(strapi).flatMap(({ uid, info, attributes }) =>
    Object.entries(attributes)
      .filter(([, { type, customField }]) => type === 'richtext' && !customField)
      .map(([attribute]) => ({
        id: `${uid}.${attribute}`,
        owner: info.displayName,
        attribute,
        inComponent: !uid.includes('::'),
      })),
  );
}
