import { Button, EmptyStateLayout, Flex } from '@strapi/design-system';
import { useState } from 'react';

import { OUTCOMES, type ActivityEntry, type ActivityResponse } from '../../../contracts/activity';
import { api } from '../api';
import { host } from '../host';
import { useText } from '../i18n';
import { SETTINGS_PATH } from '../paths';
import { Stack } from '../ui/layout';
import { Loaded, LoadFailure } from '../ui/Loaded';
import { Notice } from '../ui/Notice';
import { Protected } from '../ui/Protected';
import { useResource } from '../use-resource';
import { useRequest } from '../use-request';
import { ActivityTable } from './ActivityTable';

const PAGE_SIZE = '20';
const ALL = 'all';

function BadSignatures({ count, lastAt }: ActivityResponse['badSignatures']) {
  const { t, date } = useText();
  if (count === 0 || !lastAt) return null;
  const link = <host.kit.Link to={SETTINGS_PATH}>{t('notice.openSettings')}</host.kit.Link>;
  return (
    <Notice tone="warning" action={link}>
      {t('activity.badSignatures', { count, date: date(lastAt) })}
    </Notice>
  );
}

function ActivityLog({ canUpdate }: { canUpdate: boolean }) {
  const { t, reasons } = useText();
  const { Page, Pagination, Select } = host.kit;
  const notify = host.useNotify();
  const { busy, run } = useRequest();
  const [retried, setRetried] = useState<string | null>(null);
  const [{ page, pageSize = PAGE_SIZE, outcome: filter }, setQuery] = host.useQuery();
  const outcome = OUTCOMES.find((known) => known === filter);
  const query = { page, pageSize, outcome };
  const activity = useResource(`activity ${JSON.stringify(query)}`, () => api.activity(query));
  const { data, failure, resource } = activity;

  const retry = ({ id }: ActivityEntry): Promise<void> =>
    run(async () => {
      setRetried(id);
      const result = await api.retry(id).finally(resource.refresh);
      const failed = result.outcome === 'failed' || result.outcome === 'refused';
      const summary = t('activity.retried', { outcome: t(`outcome.${result.outcome}`) });
      notify({
        type: failed ? 'danger' : 'success',
        message: `${summary} ${reasons(result.reasons)}`,
      });
    });

  const refresh = (
    <Button variant="tertiary" onClick={resource.refresh}>
      {t('activity.refresh')}
    </Button>
  );

  return (
    <Page title={t('activity.title')} subtitle={t('activity.subtitle')} action={refresh}>
      <Stack gap={4}>
        {data && <BadSignatures {...data.badSignatures} />}
        {data && failure && <LoadFailure failure={failure} onRetry={resource.refresh} />}
        <Flex>
          <Select
            label={t('activity.filter')}
            value={outcome ?? ALL}
            options={[
              { value: ALL, label: t('activity.filter.all') },
              ...OUTCOMES.map((value) => ({ value, label: t(`outcome.${value}`) })),
            ]}
            onChange={(value) => setQuery({ outcome: value, page: '1' })}
          />
        </Flex>
        <Loaded from={activity}>
          {({ results, pagination }) => (
            <>
              {results.length === 0 ? (
                <EmptyStateLayout content={t(outcome ? 'activity.noMatch' : 'activity.empty')} />
              ) : (
                <ActivityTable
                  entries={results}
                  onRetry={canUpdate ? retry : undefined}
                  retrying={busy ? retried : null}
                />
              )}
              {pagination.total > 0 && <Pagination {...pagination} />}
            </>
          )}
        </Loaded>
      </Stack>
    </Page>
  );
}

export default function ActivityPage() {
  return <Protected>{(canUpdate) => <ActivityLog canUpdate={canUpdate} />}</Protected>;
}
