import { Button } from '@strapi/design-system';
import { useEffect, useState } from 'react';

import type { UnseenResponse } from '../../../contracts/changes';
import { targetKey } from '../article/form-fields';
import type { Article } from '../article/use-article';
import { useText } from '../i18n';
import { Notice } from '../ui/Notice';
import { useEvent } from '../use-event';
import { UnseenDialog, useChangeText } from './UnseenDialog';
import { useDifferenceText } from './use-difference-text';
import { useUnseen } from './use-unseen';

/** Says in the field that somebody else has changed its article since the page was opened. */
export function UnseenNotice({
  article: { form, target, status, resource },
}: {
  article: Article;
}) {
  const { t } = useText();
  const [describe, summarise] = [useChangeText(), useDifferenceText()];
  const unseen = useUnseen(form);
  const [shown, setShown] = useState<UnseenResponse>();
  const change = unseen.data?.changes.find(
    (each) => target && targetKey(each.target) === targetKey(target),
  );
  const revision = status && (status.revision?.id ?? '');

  // Either of the two may hear of a save first, and then tells the other.
  const tellUnseen = useEvent(() => {
    const isKnown = revision ? unseen.data?.revisions.includes(revision) : !status?.hasHistory;
    if (status && unseen.data && !isKnown) void unseen.resource?.refresh();
  });
  useEffect(tellUnseen, [tellUnseen, revision]);
  const changedTo = change && (change.to ?? '');
  const tellStatus = useEvent(() => {
    if (changedTo !== undefined && changedTo !== revision) void resource.refresh();
  });
  useEffect(tellStatus, [tellStatus, changedTo]);

  const see = (
    <Button variant="tertiary" onClick={() => setShown(unseen.data)}>
      {t('unseen.see')}
    </Button>
  );
  return (
    <>
      {change && (
        <Notice
          tone="warning"
          action={see}
        >{`${describe(change)} ${summarise(change.difference)}.`}</Notice>
      )}
      {shown && (
        <UnseenDialog
          title={t('unseen.title')}
          confirmLabel={t('unseen.confirm')}
          changes={shown.changes}
          onClose={() => setShown(undefined)}
          onConfirm={() => {
            unseen.markSeen(shown);
            setShown(undefined);
          }}
        />
      )}
    </>
  );
}
