import { Button, Flex } from '@strapi/design-system';
import type { ReactNode } from 'react';

import type { RevisionsResponse } from '../../../contracts/article';
import type { Difference } from '../../../contracts/changes';
import type { FieldTarget } from '../../../contracts/references';
import { api } from '../api';
import type { Comparable } from '../changes/CompareModal';
import { useDifferenceText } from '../changes/use-difference-text';
import { host } from '../host';
import { useText } from '../i18n';
import { Row, Stack, Text } from '../ui/layout';
import { Loaded } from '../ui/Loaded';
import { Notice } from '../ui/Notice';
import { Tag } from '../ui/Tag';
import { useResource } from '../use-resource';
import { targetKey } from './form-fields';
import { useRevisionText } from './Summary';

/** `afterSave`: the field has unsaved edits, which a restore would clash with. */
export type Restoring = 'yes' | 'live' | 'afterSave' | 'no';

/** A row of the history, with its neighbours. */
export type Revision = RevisionsResponse['revisions'][number] & { comparable: Comparable };

interface HistoryProps {
  target: FieldTarget;
  /** The list loads again when a save makes another revision current. */
  currentId: string | undefined;
  restoring: Restoring;
  restoreButton(revision: Revision): ReactNode;
  onOpen(view: 'preview' | 'compare', revision: Revision): void;
  onClose(): void;
}

function Item({
  revision,
  difference,
  restoreButton,
  onOpen,
}: HistoryProps & { revision: Revision; difference?: Difference }) {
  const { t } = useText();
  const describe = useDifferenceText();
  const { origin, extent } = useRevisionText()(revision);
  const open = (view: 'preview' | 'compare', label: string) => (
    <Button
      variant="tertiary"
      aria-label={`${label}: ${origin}`}
      onClick={() => onOpen(view, revision)}
    >
      {label}
    </Button>
  );
  return (
    <Flex
      role="listitem"
      justifyContent="space-between"
      wrap="wrap"
      gap={3}
      padding={3}
      hasRadius
      borderColor="neutral200"
    >
      <div style={{ flex: '1 1 280px' }}>
        <Stack gap={1}>
          <Row>
            <Text>{origin}</Text>
            {revision.current && <Tag color="secondary">{t('history.current')}</Tag>}
            {revision.published && <Tag color="success">{t('history.published')}</Tag>}
          </Row>
          <Text small muted>
            {difference ? `${describe(difference)} · ${extent}` : extent}
          </Text>
        </Stack>
      </div>
      <Row>
        {restoreButton(revision)}
        {open('compare', t('history.compare'))}
        {open('preview', t('action.preview'))}
      </Row>
    </Flex>
  );
}

export function HistoryModal(props: HistoryProps) {
  const { target, currentId, restoring, onClose } = props;
  const { t } = useText();
  const history = useResource(`revisions ${targetKey(target)} ${currentId}`, () =>
    api.revisions(target),
  );
  // On their own, since the first look at a long history has to read every revision.
  const differences = useResource(`differences ${targetKey(target)} ${currentId}`, () =>
    api.differences(target),
  );
  const describe = useRevisionText();

  function rowOf(
    revision: RevisionsResponse['revisions'][number],
    index: number,
    all: RevisionsResponse['revisions'],
  ) {
    const { id } = revision;
    const published = all.find((other) => other.published && other !== revision)?.id;
    const comparable = {
      id,
      origin: describe(revision).origin,
      previous: all[index + 1]?.id,
      published,
    };
    return (
      <Item
        key={id}
        {...props}
        revision={{ ...revision, comparable }}
        difference={differences.data?.[id]}
      />
    );
  }

  return (
    <host.kit.Modal title={t('history.title')} onClose={onClose}>
      <Stack gap={4}>
        {restoring === 'afterSave' && <Notice tone="warning">{t('history.saveFirst')}</Notice>}
        {restoring === 'live' && <Notice tone="info">{t('history.live')}</Notice>}
        <Loaded from={history}>
          {({ revisions }) => (
            <div role="list">
              <Stack>{revisions.map(rowOf)}</Stack>
            </div>
          )}
        </Loaded>
      </Stack>
    </host.kit.Modal>
  );
}
