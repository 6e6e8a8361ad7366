import { Button, Flex } from '@strapi/design-system';

import type { RevisionsResponse, RevisionSummary } from '../../../contracts/article';
import type { FieldTarget } from '../../../contracts/references';
import { api } from '../api';
import { host } from '../host';
import { useText } from '../i18n';
import { Row, Stack, Text } from '../ui/layout';
import { Loaded } from '../ui/Loaded';
import { Notice } from '../ui/Notice';
import { Tag } from '../ui/Tag';
import { useResource } from '../use-resource';
import { targetKey } from './form-fields';
import { useRevisionText } from './Summary';

interface HistoryProps {
  target: FieldTarget;
  /** The list loads again when a save makes another revision current. */
  currentId: string | undefined;
  /** `afterSave`: the field has unsaved edits, which a restore would clash with. */
  restoring: 'yes' | 'live' | 'afterSave' | 'no';
  onPreview(revision: RevisionSummary): void;
  onRestore(revision: RevisionSummary): void;
  onClose(): void;
}

type Revision = RevisionsResponse['revisions'][number];

function Item({
  revision,
  restoring,
  onPreview,
  onRestore,
}: HistoryProps & { revision: Revision }) {
  const { t } = useText();
  const { origin, extent } = useRevisionText()(revision);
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
      <Stack gap={1}>
        <Row>
          <Text>{origin}</Text>
          {revision.current && <Tag color="secondary">{t('history.current')}</Tag>}
          {revision.published && <Tag color="success">{t('history.published')}</Tag>}
        </Row>
        <Text small muted>
          {extent}
        </Text>
      </Stack>
      <Row>
        {restoring !== 'no' && !revision.current && (
          <Button
            variant="secondary"
            aria-label={`${t('history.restore')}: ${origin}`}
            disabled={restoring === 'afterSave'}
            onClick={() => onRestore(revision)}
          >
            {t('history.restore')}
          </Button>
        )}
        <Button
          variant="tertiary"
          aria-label={`${t('action.preview')}: ${origin}`}
          onClick={() => onPreview(revision)}
        >
          {t('action.preview')}
        </Button>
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
  return (
    <host.kit.Modal title={t('history.title')} onClose={onClose}>
      <Stack gap={4}>
        {restoring === 'afterSave' && <Notice tone="warning">{t('history.saveFirst')}</Notice>}
        {restoring === 'live' && <Notice tone="info">{t('history.live')}</Notice>}
        <Loaded from={history}>
          {({ revisions }) => (
            <div role="list">
              <Stack>
                {revisions.map((revision) => (
                  <Item key={revision.id} {...props} revision={revision} />
                ))}
              </Stack>
            </div>
          )}
        </Loaded>
      </Stack>
    </host.kit.Modal>
  );
}
