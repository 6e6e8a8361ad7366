import type { Attributes } from './attributes';
import { blockTagInside, marksInside, wrapperInside } from './structure';
import type { Mark, Wrapper } from './types';
import { isFirstEditorPart } from './visibility';

/** What an element hands down to its content. */
export interface Scope {
  tag: string;
  wrapper?: Wrapper;
  marks: Mark[];
  screen: number;
  isFirstEditor: boolean;
}

export const OUTERMOST: Scope = {
  tag: '',
  wrapper: undefined,
  marks: [],
  screen: 0,
  isFirstEditor: false,
};

export function scopeInside(name: string, attributes: Attributes, outer: Scope, screen: number) {
  const tag = blockTagInside(name, attributes, outer.tag);
  const wrapper = wrapperInside(name, attributes, outer.wrapper);
  const marks = marksInside(name, attributes, outer.marks);
  const isFirstEditor = outer.isFirstEditor || isFirstEditorPart(attributes);
  const isSame =
    tag === outer.tag &&
    wrapper === outer.wrapper &&
    marks === outer.marks &&
    screen === outer.screen &&
    isFirstEditor === outer.isFirstEditor;
  return isSame ? outer : { tag, wrapper, marks, screen, isFirstEditor };
}
