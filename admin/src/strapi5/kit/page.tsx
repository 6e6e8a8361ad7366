import * as DS from '@strapi/design-system';
import * as Admin from '@strapi/strapi/admin';
import { Link as RouterLink, useBlocker } from 'react-router-dom';

import { useText } from '../../i18n';
import type { LinkProps, PageProps, PaginationProps } from '../../kit';
import { Text } from '../../ui/layout';
import { PageForm } from '../../ui/PageForm';
import { Confirm } from './dialogs';

export function Page({ title, subtitle, action, onSubmit, children }: PageProps) {
  return (
    <Admin.Page.Main>
      <Admin.Page.Title>{title}</Admin.Page.Title>
      <PageForm onSubmit={onSubmit}>
        <Admin.Layouts.Header title={title} subtitle={subtitle} primaryAction={action} />
        <Admin.Layouts.Content>{children}</Admin.Layouts.Content>
      </PageForm>
    </Admin.Page.Main>
  );
}

export function NoPermissions() {
  return <Admin.Page.NoPermissions />;
}

export function Link({ to, external, onClick, children }: LinkProps) {
  return external ? (
    <DS.Link href={to} isExternal onClick={onClick}>
      {children}
    </DS.Link>
  ) : (
    <DS.Link tag={RouterLink} to={to}>
      {children}
    </DS.Link>
  );
}

export function Pagination({ pageCount, pageSize, total }: PaginationProps) {
  return (
    <Admin.Pagination.Root pageCount={pageCount} defaultPageSize={pageSize} total={total}>
      <Admin.Pagination.PageSize />
      <Admin.Pagination.Links />
    </Admin.Pagination.Root>
  );
}

export function LeaveGuard({ when }: { when: boolean }) {
  const { t } = useText();
  const blocker = useBlocker(when);
  if (blocker.state !== 'blocked') return null;
  return (
    <Confirm
      title={t('leave.title')}
      confirmLabel={t('leave.confirm')}
      danger
      onConfirm={blocker.proceed}
      onClose={blocker.reset}
    >
      <Text>{t('leave.body')}</Text>
    </Confirm>
  );
}
