import { draftMode } from 'next/headers';
import { redirect } from 'next/navigation';
import { matches } from '../../../lib/secret';

/** Where Strapi's Preview sends an editor. */
export async function GET(request: Request): Promise<Response> {
  const query = new URL(request.url).searchParams;
  if (!matches(query.get('secret'), process.env.PREVIEW_SECRET)) {
    return new Response('The secret is not PREVIEW_SECRET.', { status: 401 });
  }
  const drafts = await draftMode();
  if (query.get('status') === 'published') drafts.disable();
  else drafts.enable();
  redirect(`/articles/${encodeURIComponent(query.get('id') ?? '')}`);
}
