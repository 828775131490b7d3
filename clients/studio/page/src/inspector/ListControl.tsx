import { useState, type ReactElement } from 'react';

import type { Parameter, Values } from '../protocol';
import { Curve } from './curve/Curve';
import { shapeOf } from './curve/shape';
import { itemsOf, recordOf, useEditing, withDefaults, type ControlProps } from './editing';
import { ItemPicker } from './ItemPicker';
import { Row } from './Row';

/** The index of the item of the list at `path` that `fault` lies in. */
function faultyIndex(path: string, fault: string | undefined): number | undefined {
  return fault?.startsWith(`${path}.`) ? parseInt(fault.slice(path.length + 1)) : undefined;
}

/** The chosen item's index. A new fault chooses the item that it lies in. */
function useSelection(path: string, length: number): [number, (index: number) => void] {
  const faulty = faultyIndex(path, useEditing().faultyParameter);
  const [chosen, choose] = useState(faulty ?? 0);
  const [shownFault, setShownFault] = useState(faulty);
  if (faulty !== shownFault) {
    setShownFault(faulty);
    choose(faulty ?? chosen);
  }
  return [Math.min(chosen, length - 1), choose];
}

interface Props extends ControlProps {
  /** Gives the controls of one item, whose paths start with `prefix`. */
  children: (fields: Parameter[], item: Values, prefix: string) => ReactElement;
}

/** A list of records: its curve if it has one, its items, and the controls of one of them. */
export function ListControl({ parameter, path, value, children }: Props): ReactElement {
  const { apply, rate, faultyParameter } = useEditing();
  const { fields = [], max_items: most = Infinity } = parameter;
  const given = itemsOf(value);
  const items = given.map((item) => withDefaults(fields, recordOf(item)));
  const [selected, select] = useSelection(path, items.length);
  const shape = shapeOf(parameter);
  const item = items[selected];
  const prefix = `${path}.${selected}.`;

  const fieldsOf = (of: Values): Parameter[] =>
    fields.filter(({ name }) => !shape || shape.uses(of, name));
  const isShown = (field: Parameter): boolean =>
    !shape || !item || shape.offers(item, field.name) || prefix + field.name === faultyParameter;

  function add(added: Values): void {
    if (given.length >= most) return;
    apply(path, [...given, added]);
    select(given.length);
  }

  function addNeutral(): void {
    const db = shape?.neutralDb(items, Number(withDefaults(fields, {}).freq), rate);
    add(db ? { db } : {});
  }

  function remove(index: number): void {
    apply(path, [...given.slice(0, index), ...given.slice(index + 1)]);
  }

  const picking = { path, items, selected, onSelect: select };
  return (
    <section className="list">
      <Row parameter={parameter} path={path}>
        <div className="list-buttons">
          <button
            aria-label={`Add to ${path}`}
            disabled={given.length >= most}
            onClick={addNeutral}
          >
            Add
          </button>
          <button
            aria-label={`Remove from ${path}`}
            disabled={!item}
            onClick={() => remove(selected)}
          >
            Remove
          </button>
        </div>
      </Row>
      {shape && <Curve {...picking} shape={shape} fields={fields} onAdd={add} onRemove={remove} />}
      {item && <ItemPicker {...picking} fieldsOf={fieldsOf} />}
      {item && children(fields.filter(isShown), item, prefix)}
    </section>
  );
}
