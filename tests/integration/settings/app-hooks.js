/** The hooks of a test app. Each notes its event, then does what the test has put in `behaviour`. */
const state = (globalThis.hookState = { events: [], behaviour: {} });

const hook = (name) => (event) => {
  state.events.push({ name, event: structuredClone(event) });
  return state.behaviour[name]?.(event);
};

export const sessionMetadata = hook('sessionMetadata');
export const contentPreSave = hook('contentPreSave');
export const contentFinalize = hook('contentFinalize');
export const fontsPreSave = hook('fontsPreSave');
export const fontsFinalize = hook('fontsFinalize');
