import { Background, ReactFlow, useReactFlow } from '@xyflow/react';
import type { Connection, Dimensions, NodeChange } from '@xyflow/react';
import isEqual from 'fast-deep-equal';
import { useEffect, useRef, useState, type FocusEvent, type ReactElement } from 'react';

import { addWire, moveModule } from '../graph/edits';
import { GRID } from '../graph/layout';
import { endOf } from '../graph/ports';
import { useDaemon } from '../state/daemon';
import { adjust, commit, edit, fileOf, select, useEditor } from '../state/editor';
import { cancelWire } from '../state/editing';
import { edgesOf, fromKey, nodesOf, selectionAt, type ModuleNode, type WireEdge } from './elements';
import { ModuleCard } from './ModuleCard';
import { Overlays } from './Overlays';
import { FIT } from './view';
import { WireLine } from './WireLine';
import '@xyflow/react/dist/base.css';
import './canvas.css';
import './module.css';

const NODE_TYPES = { module: ModuleCard };
const EDGE_TYPES = { wire: WireLine };
const SNAP_GRID: [number, number] = [GRID, GRID];

function connect({ source, sourceHandle, target, targetHandle }: Connection): void {
  const end = (node: string, handle: string | null): string =>
    endOf({ id: fromKey(node), section: fromKey(handle ?? '') });
  edit((file) => addWire(file, [end(source, sourceHandle), end(target, targetHandle)]));
  cancelWire();
}

/** The selection follows the focus, so that Tab does what a click does. */
function selectFocused({ target }: FocusEvent): void {
  const selection = selectionAt(target);
  if (selection && target.matches(':focus-visible')) select(selection);
}

function selectNode(_: unknown, { data }: ModuleNode): void {
  select({ module: data.id });
}

function selectEdge(_: unknown, { id }: WireEdge): void {
  select({ wire: Number(id) });
}

/** React Flow draws again whatever is a new object, so those that are as before stay the old one. */
function useSteady<Element extends { id: string }>(elements: Element[]): Element[] {
  const last = useRef(new Map<string, Element>());
  const steady = elements.map((element) => {
    const old = last.current.get(element.id);
    return old && isEqual(old, element) ? old : element;
  });
  useEffect(() => {
    last.current = new Map(steady.map((element) => [element.id, element]));
  });
  return steady;
}

function selectNothing(): void {
  select({});
  cancelWire();
}

export function Canvas(): ReactElement {
  const file = useEditor(fileOf);
  const serial = useEditor((editor) => editor.history.present.serial);
  const { module, wire } = useEditor((editor) => editor.selection);
  const descriptions = useDaemon((daemon) => daemon.descriptions);
  const [sizes, setSizes] = useState<Record<string, Dimensions | undefined>>({});
  const { fitView } = useReactFlow();

  const bare = nodesOf(file, descriptions);
  const nodes = useSteady(
    bare.map((node) => ({ ...node, measured: sizes[node.id], selected: node.data.id === module })),
  );
  const edges = useSteady(
    edgesOf(file.wires, bare).map((edge, index) => ({ ...edge, selected: index === wire })),
  );

  useEffect(() => {
    cancelWire();
    void fitView(FIT);
  }, [fitView, serial]);

  function changeNodes(changes: NodeChange<ModuleNode>[]): void {
    const measured: typeof sizes = {};
    for (const change of changes) {
      if (change.type === 'dimensions') measured[change.id] = change.dimensions;
      if (change.type !== 'position' || !change.position) continue;
      const { x, y } = change.position;
      adjust((old) => moveModule(old, fromKey(change.id), [x, y]));
      if (!change.dragging) commit();
    }
    if (Object.keys(measured).length > 0) setSizes((old) => ({ ...old, ...measured }));
  }

  return (
    <main className="canvas" aria-label="Graph" onFocus={selectFocused}>
      <ReactFlow
        nodes={nodes}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        onNodesChange={changeNodes}
        onNodeClick={selectNode}
        onNodeDragStart={selectNode}
        onEdgeClick={selectEdge}
        onPaneClick={selectNothing}
        onConnect={connect}
        connectOnClick={false}
        connectionRadius={36}
        deleteKeyCode={null}
        selectionKeyCode={null}
        multiSelectionKeyCode={null}
        panActivationKeyCode={null}
        snapToGrid
        snapGrid={SNAP_GRID}
        minZoom={0.1}
        attributionPosition="top-right"
      >
        <Background gap={3 * GRID} size={1.5} />
      </ReactFlow>
      <Overlays />
    </main>
  );
}
