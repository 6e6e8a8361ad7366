import * as DS from '@strapi/design-system';
import type { ChangeEvent } from 'react';

import { useText } from '../../i18n';
import type { FieldFrameProps, InputProps, SelectProps, TextFieldProps } from '../../kit';
import { Stack } from '../../ui/layout';

type InputEvent = ChangeEvent<HTMLInputElement>;

export function FieldFrame({ label, labelAction, children, ...field }: FieldFrameProps) {
  return (
    <DS.Field {...field}>
      <Stack gap={1}>
        <DS.FieldLabel action={labelAction}>{label}</DS.FieldLabel>
        {children}
        <DS.FieldHint />
        <DS.FieldError />
      </Stack>
    </DS.Field>
  );
}

export function TextField({ onChange, secret, multiline, ...props }: TextFieldProps) {
  const input = {
    ...props,
    spellCheck: false,
    onChange: (event: InputEvent) => onChange(event.target.value),
  };
  if (multiline) return <DS.Textarea {...input} />;
  return (
    <DS.TextInput
      {...input}
      type={secret ? 'password' : 'text'}
      autoComplete={secret ? 'new-password' : 'off'}
    />
  );
}

export function Toggle({ value, onChange, ...props }: InputProps<boolean>) {
  const { t } = useText();
  return (
    <DS.ToggleInput
      {...props}
      checked={value}
      onLabel={t('toggle.on')}
      offLabel={t('toggle.off')}
      onChange={(event: InputEvent) => onChange(event.target.checked)}
    />
  );
}

export function Checkbox({ label, onChange, ...props }: InputProps<boolean>) {
  return (
    <DS.Checkbox {...props} onValueChange={onChange}>
      {label}
    </DS.Checkbox>
  );
}

export function Select({ label, options, ...props }: SelectProps) {
  return (
    <DS.SingleSelect {...props} {...(props.name ? { label } : { 'aria-label': label, size: 'S' })}>
      {options.map(({ value, label: text }) => (
        <DS.SingleSelectOption key={value} value={value}>
          {text}
        </DS.SingleSelectOption>
      ))}
    </DS.SingleSelect>
  );
}
