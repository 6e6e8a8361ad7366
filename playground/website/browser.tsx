import { StrictMode } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { Page, type PageProps } from './page';

const props: PageProps = JSON.parse(document.getElementById('props')!.textContent);

hydrateRoot(
  document.getElementById('root')!,
  <StrictMode>
    <Page {...props} />
  </StrictMode>,
);
