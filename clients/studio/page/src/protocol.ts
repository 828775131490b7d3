// What the page and `rtm studio` say to each other, over the WebSocket at ./socket.
// Text frames are JSON. A binary frame is a probe's number as a little-endian uint32, and then
// whole frames of its sound, as interleaved float32.

export type Value = number | boolean | string | Value[] | { [field: string]: Value };
export type Values = Record<string, Value>;

// ---- Task files, as in docs/reference/task-file.md ----

export type Point = 'input' | 'preprocess' | 'record' | 'play' | 'postprocess' | 'output';

export interface ModuleEntry {
  id: string;
  use: string;
  set?: Values;
  channels?: number;
  rate?: number;
  gpb_us?: number;
}

/** The server always fills in the name, the ids and the wires, and makes paths absolute. */
export interface TaskFile {
  version?: 1;
  name: string;
  at?: Point;
  on_fault?: 'bypass' | 'mute';
  split?: number;
  modules: ModuleEntry[];
  wires: [string, string][];
  /** Where each module lies on the canvas, by id, and "in" and "out". */
  layout?: Record<string, [number, number]>;
}

// ---- rtmd's own objects, as in docs/reference/protocol.md. Only the members that the page uses. ----

export interface Parameter {
  name: string;
  summary: string;
  type: string;
  fixed: boolean;
  logarithmic: boolean;
  standard?: boolean;
  unit?: string;
  min?: number;
  max?: number;
  default?: Value;
  choices?: string[];
  max_items?: number;
  fields?: Parameter[];
}

export interface Description {
  name: string;
  summary: string;
  details?: string;
  is_family: boolean;
  sections: { name: string; kind: string; type: string }[];
  parameters: Parameter[];
}

export interface Costs {
  estimate_ns: number;
  actual_ns: number;
  reserved_ns: number;
  worst_ns: number;
}

export interface Task extends Costs {
  task: number;
  name: string;
  at: Point | null;
  detached: boolean;
  standard: boolean;
  kept: boolean;
  state: 'active' | 'inactive';
  reason: string | null;
  reason_text: string | null;
  /** The id of the module that stopped it. */
  culprit: string | null;
  parts: { dsp: number; reserved_ns: number }[];
  module_list: (Costs & { id: string; use: string; channels: number })[];
}

export interface Status {
  rate: number;
  frame: number;
  channels: number;
  dsps: { index: number; capacity_ns: number; reserved_ns: number; late_frames: number }[];
  tasks: Task[];
}

export interface Message {
  kind: string;
  text: string;
  name?: string;
  id?: string;
}

// ---- Calls: { id, method, params }, answered by { id, result } or { id, error } ----

export interface Refusal {
  /** As in <rtm/error.h>, such as "kdspNotEnoughGPB". */
  name: string;
  /** For people, with no place in a file that they cannot see. */
  message: string;
  /** What is at fault, where that is known. For lack of GPB it is the costliest module. */
  module?: string;
  parameter?: string;
  wire?: number;
}

export interface Estimate {
  /** Samples. */
  latency: number;
  estimate_ns: number;
  modules: { id: string; estimate_ns: number; channels: number }[];
}

type Nothing = Record<string, never>;

export interface Methods {
  'modules.list': { params: Nothing; result: { modules: Description[] } };
  'modules.describe': { params: { use: string }; result: Description };
  /** A task file or an equaliser's export, in base64. */
  'file.read': {
    params: { name: string; data: string };
    result: { file: TaskFile; imported: boolean; warnings: string[] };
  };
  /** Builds it on a private daemon in the real one's gear, and never refuses it for its cost. */
  'file.check': { params: { file: TaskFile }; result: Estimate };
  /** Cross-fades from an installed task of the same name, if there is one. */
  'task.install': { params: { file: TaskFile }; result: Nothing };
  /** A running task's graph, with the values that it has now. */
  'task.open': { params: { name: string }; result: { file: TaskFile } };
  /** The keys are paths: "eq.bands.0.db". */
  'task.set': { params: { name: string; values: Values }; result: Nothing };
  /** All of its values, by module id. */
  'task.get': { params: { name: string }; result: { values: Record<string, Values> } };
  'task.start': { params: { name: string }; result: Nothing };
  'task.stop': { params: { name: string }; result: Nothing };
  'task.remove': { params: { name: string }; result: Nothing };
  'task.keep': { params: { name: string; keep: boolean }; result: Nothing };
  /** These are the presets of `rtm preset`. */
  'preset.list': { params: { name: string }; result: { presets: string[] } };
  'preset.save': { params: { name: string; preset: string }; result: Nothing };
  'preset.apply': { params: { name: string; preset: string }; result: Nothing };
  'preset.remove': { params: { name: string; preset: string }; result: Nothing };
  /** `wire` is "in", "out", "ID" or "ID.SECTION". A page that falls behind loses frames. */
  'probe.open': {
    params: { name: string; wire: string };
    result: { probe: number; channels: number; rate: number };
  };
  'probe.close': { params: { probe: number }; result: Nothing };
}

// ---- News: { news, params }, which comes unasked ----

export interface News {
  /** First on every connection, and whenever rtmd goes or comes back. */
  daemon: { connected: boolean; text: string };
  /** Five times a second, and after each message. */
  status: Status;
  /** All that a watcher hears. */
  message: Message;
  /** Someone other than this page has set the values of this task, or replaced it. */
  changed: { name: string };
  /** Its task was removed or replaced, the gear changed, or rtmd went. */
  'probe.ended': { probe: number };
}
