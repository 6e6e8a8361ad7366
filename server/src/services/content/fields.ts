import type { RichTextField, Settings } from '../../../../contracts/settings';
import { allSchemas, type Attribute, type Strapi } from '../../host';
import type { Spot } from './spots';

export const isCustomField = (attribute: Attribute): boolean =>
  attribute.customField === 'plugin::verstka.article';

export const isVerstkaField = ({ fields }: Settings, spot: Spot): boolean =>
  isCustomField(spot.attribute) || fields.includes(`${spot.ownerUid}.${spot.name}`);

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
