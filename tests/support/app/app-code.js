import { contentType, model } from './model';

/** Runs in the app. `globalThis.habits` names what its code does with updates of articles and notes. */
function bootstrap({ strapi }) {
  const TYPES = ['api::article.article', 'api::note.note'];
  const LOG = 'api::log.log';
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const log = (text) =>
    strapi.documents
      ? strapi.documents(LOG).create({ data: { text } })
      : strapi.entityService.create(LOG, { data: { text } });
  const failToInsert = (text) =>
    strapi.db
      .queryBuilder(LOG)
      .insert([{ id: 1e6 }, { id: 1e6 }])
      .execute()
      .catch(() => log(text));
  const useKnex = async (uid, id, text) => {
    const table = strapi.db.metadata.get(uid).tableName;
    await strapi.db.connection(table).where({ id }).update({ updated_at: new Date() });
    await log(text);
  };
  const after =
    (work) =>
    async ({ uid }, next, habit) => {
      const result = await next();
      await work({ uid, id: (result?.entries?.[0] ?? result)?.id, habit });
      return result;
    };
  const refuse = () => {
    throw new Error('The app says no');
  };

  const middlewares = {
    'logs without waiting': after(({ habit }) => void log(habit)),
    'catches its failed insert': after(({ habit }) => failToInsert(habit)),
    'updates the row with Knex': after(({ uid, id, habit }) => useKnex(uid, id, habit)),
    'throws after the write': after(refuse),
    'puts the old text back': after(({ uid, id }) =>
      strapi.db.query(uid).update({ where: { id }, data: { body: 'Old text' } }),
    ),
    'swallows errors': (_, next) => next().catch(() => undefined),
    'skips the write': async () => ({}),
    'writes later': async (_, next, habit) => {
      void sleep(300)
        .then(next)
        .then(() => log(habit));
      return {};
    },
    'tries twice': (_, next) => next().catch(() => next()),
    'writes twice': (_, next) => next().then(() => next()),
    'writes by itself': ({ uid, where, data }) =>
      strapi.db.query(uid).update({ where, data: { body: data.body } }),
    'rolls back': (_, next) => strapi.db.transaction(() => next().then(refuse)).catch(() => ({})),
    'commits whatever happens': (_, next) =>
      strapi.db.transaction(() => next().catch(() => undefined)),
    'drops the field': ({ data }, next) => (delete data.body, next()),
    'strips comments': ({ data }, next) => ((data.body &&= data.body.split('<!--')[0]), next()),
    'corrects the text': ({ data }, next) => (
      (data.body &&= data.body.replace('teh', 'the')),
      next()
    ),
    'notes what it sees': ({ data }, next) => log(JSON.stringify(data)).then(() => next()),
    async waits(_, next) {
      const { gate } = globalThis;
      globalThis.gate = null;
      await gate?.();
      return next();
    },
  };

  let hasFailed = false;
  const lifecycles = {
    'afterUpdate writes from a timer': (_, habit) => void setTimeout(() => log(habit), 300),
    'afterUpdate writes on the next turn': (_, habit) => void setImmediate(() => log(habit)),
    'afterUpdate catches its failed insert': (_, habit) => failToInsert(habit),
    'afterUpdate uses Knex': ({ model, result }, habit) => useKnex(model.uid, result.id, habit),
    'beforeUpdate catches its failed insert': (_, habit) => failToInsert(habit),
    'beforeUpdate uses Knex': ({ model, params }, habit) =>
      useKnex(model.uid, params.where.id, habit),
    'beforeUpdate throws': refuse,
    'beforeUpdate throws every other time': () => (hasFailed = !hasFailed) && refuse(),
    'beforeUpdate refuses to publish': ({ params }) => params.data.publishedAt && refuse(),
    'beforeCreate throws': refuse,
  };

  const habits = () => globalThis.habits ?? [];
  strapi.db.lifecycles.subscribe(async (event) => {
    // An entry of the log takes longer than the rest of the write that started it.
    if (event.model.uid === LOG && event.action === 'beforeCreate') await sleep(100);
    if (!TYPES.includes(event.model.uid)) return;
    for (const habit of habits()) {
      if (habit.startsWith(`${event.action} `)) await lifecycles[habit](event, habit);
    }
  });

  const run = (call, write) =>
    habits()
      .filter((habit) => TYPES.includes(call.uid) && habit in middlewares)
      .reduceRight((next, habit) => async () => middlewares[habit](call, next, habit), write)();
  if (strapi.documents) {
    strapi.documents.use(({ uid, action, params: { documentId, data = {} } }, next) =>
      ['update', 'publish'].includes(action)
        ? run({ uid, where: { documentId, publishedAt: null }, data }, next)
        : next(),
    );
  } else {
    strapi.entityService.decorate((inner) => ({
      update(uid, id, params) {
        const call = { uid, where: { id }, data: params.data };
        return run(call, () => inner.update.call(this, uid, id, params));
      },
    }));
  }
}

const text = { type: 'text' };

/** App options: the usual model, a `note` type with no Verstka field, and code of the app's own. */
export const withAppCode = {
  files: { 'src/index.js': `module.exports = { bootstrap: ${bootstrap} };` },
  model: {
    ...model,
    contentTypes: {
      ...model.contentTypes,
      note: contentType('note', 'notes', { title: text, body: { type: 'richtext' } }),
      log: contentType('log', 'logs', { text }, { draftAndPublish: false }),
    },
  },
};

/** Middlewares run in this order, outermost first. It empties the app's log too. */
export const setHabits = (site, ...habits) =>
  site.inside(async (strapi, names) => {
    globalThis.habits = names;
    await strapi.db.query('api::log.log').deleteMany();
  }, habits);

export const appLog = (site) =>
  site.inside(async (strapi) =>
    (await strapi.db.query('api::log.log').findMany()).map(({ text }) => text),
  );

/** Starts `write`, and holds it in the app's middleware while `meanwhile` runs to its end. */
export async function whileHeld(site, write, meanwhile) {
  await setHabits(site, 'waits');
  await site.inside(() => {
    globalThis.reached = new Promise((arrive) => {
      globalThis.gate = () => new Promise((open) => arrive((globalThis.openGate = open) && true));
    });
  });
  const writing = write();
  writing.catch(() => {});
  await site.inside(() => globalThis.reached);
  await meanwhile();
  await site.inside(() => globalThis.openGate());
  return writing;
}
