import { editorOfField, type Editor } from '../../../../contracts/editors';
import type { RichTextField } from '../../../../contracts/settings';
import { allSchemas, schemaOf, type Attribute, type Strapi } from '../../host';
import type { Plugin } from '../../platform/plugin';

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

export const isCustomField = (attribute: Attribute): boolean =>
  attribute.customField === 'plugin::verstka.article';

/** The custom fields whose `editor` option is this, as `<uid>.<attribute>`. Null finds the wrong ones. */
export const fieldsWithEditor = (strapi: Strapi, editor: Editor | null): string[] =>
  allSchemas(strapi).flatMap(({ uid, attributes }) =>
    Object.entries(attributes)
      .filter(([, attribute]) => isCustomField(attribute) && editorOfField(attribute) === editor)
      .map(([name]) => `${uid}.${name}`),
  );

/** Whether a content type or component has one, at any depth. */
export function hasVerstkaField(plugin: Plugin, uid: string): boolean {
  const { fields } = plugin.settings.recent();
  return Object.entries(schemaOf(plugin.strapi, uid)?.attributes ?? {}).some(
    ([name, attribute]) =>
      isCustomField(attribute) ||
      fields.includes(`${uid}.${name}`) ||
      (attribute.components ?? [attribute.component ?? []].flat()).some((inner) =>
        hasVerstkaField(plugin, inner),
      ),
  );
}
