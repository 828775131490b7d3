// Undo and redo, over immutable states.

export interface History<State> {
  past: State[];
  present: State;
  future: State[];
  /** A gesture is under way, and its further changes join the same step. */
  isOpen: boolean;
}

const MOST_STEPS = 200;

export function startHistory<State>(present: State): History<State> {
  return { past: [], present, future: [], isOpen: false };
}

export function record<State>(history: History<State>, present: State): History<State> {
  const past = history.isOpen ? history.past : [...history.past, history.present];
  return { past: past.slice(-MOST_STEPS), present, future: [], isOpen: true };
}

export function endStep<State>(history: History<State>): History<State> {
  return { ...history, isOpen: false };
}

export function stepBack<State>(history: History<State>): History<State> {
  const present = history.past.at(-1);
  if (present === undefined) return history;
  const future = [history.present, ...history.future];
  return { past: history.past.slice(0, -1), present, future, isOpen: false };
}

export function stepForward<State>(history: History<State>): History<State> {
  const [present, ...future] = history.future;
  if (present === undefined) return history;
  return { past: [...history.past, history.present], present, future, isOpen: false };
}

/** Changes every state, so that no undo takes the change back. */
export function rewrite<State>(
  history: History<State>,
  change: (state: State) => State,
): History<State> {
  const { past, present, future, isOpen } = history;
  return { past: past.map(change), present: change(present), future: future.map(change), isOpen };
}
