import type { Settings } from '../../../../contracts/settings';
import type { Attribute } from '../../host';
import type { Field } from './find';

export const isCustomField = (attribute: Attribute): boolean =>
  attribute.customField === 'plugin::verstka.article';

export const isVerstkaField = (settings: Settings, field: Field): boolean =>
  isCustomField(field.attribute) || settings.fields.includes(`${field.ownerUid}.${field.name}`);
