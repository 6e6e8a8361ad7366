import * as DS from '@strapi/design-system';
import type { ReactNode } from 'react';

import { useText } from '../../i18n';
import type { FieldFrameProps, InputProps, SelectProps, TextFieldProps } from '../../kit';

type FrameProps = Partial<FieldFrameProps> & { name?: string; children: ReactNode };

export function FieldFrame({
  id,
  name,
  label,
  labelAction,
  hint,
  error,
  required,
  children,
}: FrameProps) {
  return (
    <DS.Field.Root id={id} name={name} hint={hint} error={error} required={required}>
      <DS.Field.Label action={labelAction}>{label}</DS.Field.Label>
      {children}
      <DS.Field.Hint />
      <DS.Field.Error />
    </DS.Field.Root>
  );
}

export function TextField({
  value,
  onChange,
  disabled,
  placeholder,
  secret,
  multiline,
  ...frame
}: TextFieldProps) {
  const input = {
    value,
    disabled,
    placeholder,
    spellCheck: false,
    onChange: (event: { target: { value: string } }) => onChange(event.target.value),
  };
  return (
    <FieldFrame {...frame}>
      {multiline ? (
        <DS.Textarea {...input} />
      ) : (
        <DS.TextInput
          {...input}
          type={secret ? 'password' : 'text'}
          autoComplete={secret ? 'new-password' : 'off'}
        />
      )}
    </FieldFrame>
  );
}

export function Toggle({ value, onChange, disabled, ...frame }: InputProps<boolean>) {
  const { t } = useText();
  return (
    <FieldFrame {...frame}>
      <DS.Toggle
        checked={value}
        disabled={disabled}
        onLabel={t('toggle.on')}
        offLabel={t('toggle.off')}
        onChange={(event) => onChange(event.target.checked)}
      />
    </FieldFrame>
  );
}

export function Checkbox({ name, label, value, onChange, disabled }: InputProps<boolean>) {
  return (
    <DS.Checkbox
      name={name}
      checked={value}
      disabled={disabled}
      onCheckedChange={(checked) => onChange(checked === true)}
    >
      {label}
    </DS.Checkbox>
  );
}

export function Select({ value, options, onChange, disabled, ...frame }: SelectProps) {
  const select = (
    <DS.SingleSelect
      aria-label={frame.label}
      size={frame.name ? 'M' : 'S'}
      value={value}
      disabled={disabled}
      onChange={(chosen) => onChange(String(chosen))}
    >
      {options.map((option) => (
        <DS.SingleSelectOption key={option.value} value={option.value}>
          {option.label}
        </DS.SingleSelectOption>
      ))}
    </DS.SingleSelect>
  );
  return frame.name ? <FieldFrame {...frame}>{select}</FieldFrame> : select;
}
