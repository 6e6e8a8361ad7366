import type { Settings } from '../../../../contracts/settings';
import type { Attribute } from '../../host';
import type { Spot } from './find';

export const isCustomField = (attribute: Attribute): boolean =>
  attribute.customField === 'plugin::verstka.article';

export const isVerstkaField = ({ fields }: Settings, spot: Spot): boolean =>
  isCustomField(spot.attribute) || fields.includes(`${spot.ownerUid}.${spot.name}`);
