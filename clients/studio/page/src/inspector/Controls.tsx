import type { ReactElement } from 'react';

import type { Parameter, Values } from '../protocol';
import { itemsOf, useEditing, withDefaults, type ControlProps } from './editing';
import { ListControl } from './ListControl';
import { Row } from './Row';
import { Slider } from './Slider';
import { numberText, readNumber, readNumbers, readText } from './typed';
import { TypedRow } from './TypedRow';

/** A longer list, such as an impulse response, is only counted. */
const MOST_NUMBERS_SHOWN = 256;

function NumberControl(props: ControlProps): ReactElement {
  const value = Number(props.value);
  return (
    <TypedRow {...props} text={numberText(value)} read={readNumber}>
      {!props.parameter.fixed && <Slider {...props} value={value} />}
    </TypedRow>
  );
}

function NumbersControl(props: ControlProps): ReactElement {
  const numbers = itemsOf(props.value);
  const isLong = numbers.length > MOST_NUMBERS_SHOWN;
  const text = isLong ? '' : numbers.map(Number).join(', ');
  const placeholder = isLong ? `${numbers.length} numbers` : 'Numbers, with commas between';
  return <TypedRow {...props} text={text} placeholder={placeholder} read={readNumbers} />;
}

function TextControl(props: ControlProps): ReactElement {
  const text = typeof props.value === 'string' ? props.value : '';
  const placeholder = props.parameter.type === 'file' ? '/path/to/file' : '';
  return <TypedRow {...props} text={text} placeholder={placeholder} read={readText} />;
}

function BooleanControl({ parameter, path, value }: ControlProps): ReactElement {
  const { apply } = useEditing();
  return (
    <Row parameter={parameter} path={path}>
      <input
        className="parameter-switch"
        type="checkbox"
        role="switch"
        aria-label={path}
        aria-description={parameter.summary}
        checked={value === true}
        onChange={(event) => apply(path, event.target.checked)}
      />
    </Row>
  );
}

function ChoiceControl({ parameter, path, value }: ControlProps): ReactElement {
  const { apply } = useEditing();
  return (
    <Row parameter={parameter} path={path}>
      <select
        aria-label={path}
        aria-description={parameter.summary}
        value={typeof value === 'string' ? value : ''}
        onChange={(event) => apply(path, event.target.value)}
      >
        {parameter.choices?.map((choice) => (
          <option key={choice} value={choice}>
            {choice}
          </option>
        ))}
      </select>
    </Row>
  );
}

function RecordsControl(props: ControlProps): ReactElement {
  return (
    <ListControl {...props}>
      {(fields, item, prefix) => <Controls parameters={fields} values={item} prefix={prefix} />}
    </ListControl>
  );
}

function UnknownControl({ parameter, path }: ControlProps): ReactElement {
  return (
    <Row parameter={parameter} path={path}>
      <span className="parameter-summary">Set this with rtm set</span>
    </Row>
  );
}

const CONTROLS: Record<string, (props: ControlProps) => ReactElement> = {
  number: NumberControl,
  integer: NumberControl,
  numbers: NumbersControl,
  text: TextControl,
  file: TextControl,
  boolean: BooleanControl,
  choice: ChoiceControl,
  list: RecordsControl,
};

interface Props {
  parameters: Parameter[];
  values: Values;
  /** The path of the item that they belong to, with a dot after it. */
  prefix?: string;
}

/** A control for each parameter, chosen by its type. */
export function Controls({ parameters, values, prefix = '' }: Props): ReactElement {
  const whole = withDefaults(parameters, values);
  const controls = parameters.map((parameter) => {
    const Control = CONTROLS[parameter.type] ?? UnknownControl;
    const path = prefix + parameter.name;
    return <Control key={path} parameter={parameter} path={path} value={whole[parameter.name]} />;
  });
  return <>{controls}</>;
}
