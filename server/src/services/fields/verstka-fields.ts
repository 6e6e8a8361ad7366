import type { Settings } from '../../../../contracts/settings';
import { isCustomField } from '../settings/rich-text-fields';
import type { Field } from './find';

export const isVerstkaField = (settings: Settings, field: Field): boolean =>
  isCustomField(field.attribute) || settings.fields.includes(`${field.ownerUid}.${field.name}`);
