// What the edited graph would cost, and what is wrong with it.

import { create } from 'zustand';

import { call, isServerUp, listen, refusalOf } from '../connection';
import { taskFileOf, twinIdOf, type Graph } from '../graph/identity';
import type { Estimate, Refusal, Values } from '../protocol';
import { describeAll, findTask, useDaemon } from './daemon';
import { currentFile, fileOf, useEditor } from './editor';

interface Verdict {
  estimate?: Estimate;
  /** Why it could not be built. */
  flaw?: Refusal;
  /** Why rtmd did not take it, or a value of it. The next edit clears it. */
  refusal?: Refusal;
  /** By path. They are not sent again, or they would take every later change down with them. */
  refusedValues: Values;
}

export interface Fault extends Refusal {
  kind: 'refused' | 'stopped' | 'flawed';
}

/** Checking starts a private daemon, so it waits for a pause in the editing. */
const PAUSE_MS = 300;
const HARMLESS_REASONS = ['none', 'stopped', 'finished'];

export const useVerdict = create<Verdict>(() => ({ refusedValues: {} }));

let timer = 0;
let checking = Promise.resolve();

/** The gravest thing that is wrong. */
export function useFault(): Fault | undefined {
  const name = useEditor((editor) => editor.running?.name ?? '');
  const reason = useDaemon((daemon) => findTask(daemon, name)?.reason);
  const text = useDaemon((daemon) => findTask(daemon, name)?.reason_text);
  const culprit = useDaemon((daemon) => findTask(daemon, name)?.culprit ?? undefined);
  const module = useEditor(
    (editor) => editor.running && twinIdOf(editor.running, culprit, fileOf(editor)),
  );
  const { refusal, flaw } = useVerdict();
  if (refusal) return { ...refusal, kind: 'refused' };
  if (reason && !HARMLESS_REASONS.includes(reason))
    return { kind: 'stopped', name: reason, message: text ?? reason, module };
  return flaw && { ...flaw, kind: 'flawed' };
}

export function toneOf({ kind }: Fault): 'warning' | 'error' {
  return kind === 'flawed' ? 'warning' : 'error';
}

function isSameSound(a: Graph, b: Graph): boolean {
  const keys = ['modules', 'wires', 'at', 'split'] as const;
  return keys.every((key) => a[key] === b[key]);
}

async function judge(file: Graph): Promise<Pick<Verdict, 'estimate' | 'flaw'>> {
  if (!isServerUp() || file.modules.length + file.wires.length === 0) return {};
  await describeAll(file);
  return call('file.check', { file: taskFileOf(file) }).then(
    (estimate) => ({ estimate }),
    (error) => ({ flaw: refusalOf(error) }),
  );
}

function checkSoon(): void {
  const file = currentFile();
  const check = async (): Promise<void> => {
    if (!isSameSound(file, currentFile())) return;
    const { estimate, flaw } = await judge(file);
    if (isSameSound(file, currentFile())) useVerdict.setState({ estimate, flaw });
  };
  clearTimeout(timer);
  timer = window.setTimeout(() => void (checking = checking.then(check)), PAUSE_MS);
}

export function keepChecking(): void {
  useEditor.subscribe((editor, old) => {
    if (isSameSound(fileOf(editor), fileOf(old))) return;
    useVerdict.setState({ refusal: undefined });
    // A flaw names a wire by its index.
    if (fileOf(editor).wires !== fileOf(old).wires) useVerdict.setState({ flaw: undefined });
    checkSoon();
  });
  listen('daemon', checkSoon);
  listen('message', ({ kind }) => kind === 'gear' && checkSoon());
}
