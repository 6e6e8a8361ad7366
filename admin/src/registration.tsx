import { Flex } from '@strapi/design-system';
import { Layout } from '@strapi/icons';

import { SETTINGS_READ } from '../../contracts/settings';
import { message } from './i18n';

export const PLUGIN = { id: 'verstka', name: 'verstka' };

function FieldIcon() {
  return (
    <Flex
      justifyContent="center"
      width="32px"
      height="24px"
      hasRadius
      background="primary100"
      borderColor="primary200"
      color="primary600"
      aria-hidden
    >
      <Layout width="14px" height="14px" />
    </Flex>
  );
}

const option = (name: 'required' | 'private') => ({
  name,
  type: 'checkbox' as const,
  intlLabel: message(`option.${name}`),
  description: message(`option.${name}.hint`),
});

/** The custom field, short of its input. */
export const CUSTOM_FIELD = {
  name: 'article',
  pluginId: PLUGIN.id,
  type: 'richtext' as const,
  icon: FieldIcon,
  intlLabel: message('field.name'),
  intlDescription: message('field.description'),
  options: {
    advanced: [
      { sectionTitle: message('option.section'), items: [option('required'), option('private')] },
    ],
  },
};

export const SETTINGS_SECTION = { id: PLUGIN.id, intlLabel: message('name') };

const permissions = [{ action: SETTINGS_READ, subject: null }];

/** `to` is relative to Strapi's settings. */
export const SETTINGS_LINKS = [
  {
    id: 'verstka-settings',
    to: 'verstka/settings',
    intlLabel: message('settings.link'),
    permissions,
    Component: () => import('./settings/SettingsPage'),
  },
  {
    id: 'verstka-activity',
    to: 'verstka/activity',
    intlLabel: message('activity.link'),
    permissions,
    Component: () => import('./activity/ActivityPage'),
  },
];
