import type { SessionResponse } from '../../../../contracts/article';
import type { FieldTarget } from '../../../../contracts/references';
import type { HookTarget } from '../../config-types';
import { isRow } from '../../host';
import type { Admin } from '../../platform/admins';
import type { Plugin } from '../../platform/plugin';
import type { EntryField } from '../fields/locate';
import { fontsCssUrl } from '../fonts/site';
import { recordOpening } from '../history/materials';
import { contentOf, findRevision } from '../history/revisions';
import { linksFor } from '../media/links';
import { clientFor, requestEditorUrl } from '../settings/connection';
import { runHook } from '../settings/hooks';
import { openField } from './actions';
import { issueToken } from './editor-token';

export function hookTarget({ entry, path }: EntryField): HookTarget {
  const { contentType, documentId, locale } = entry;
  return { contentType, documentId, locale, field: path.join('.') };
}

async function editorState(plugin: Plugin, { stored }: EntryField): Promise<string | null> {
  const revision = await findRevision(plugin, stored.revision);
  if (!revision?.state) return null;
  return (await linksFor(plugin, contentOf(revision).files)).text(revision.state);
}

export async function openEditor(
  plugin: Plugin,
  admin: Admin,
  target: FieldTarget,
): Promise<SessionResponse> {
  // Without keys `clientFor` throws, and nothing is left behind.
  const { field, material } = await openField(plugin, admin, target, (current) =>
    clientFor(plugin, current),
  );
  const settings = plugin.settings.recent();
  await plugin.settings.noteArticleType(material.contentType);
  const materialId = material.uuid;
  const extra = await runHook(plugin, 'sessionMetadata', () => ({
    materialId,
    target: hookTarget(field),
    admin: { id: admin.id, name: admin.name, email: admin.email },
  }));
  const url = await requestEditorUrl(plugin, settings, {
    materialId,
    vmsJson: await editorState(plugin, field),
    metadata: {
      host_name: new URL(settings.publicUrl).host,
      'fonts.css': fontsCssUrl(plugin),
      ...(isRow(extra) && extra),
      user_email: admin.email,
      timeLimitedAuthToken: issueToken(plugin, material, admin, field.entry.locale),
    },
  });
  await recordOpening(plugin, material, admin);
  return { url, materialId };
}
