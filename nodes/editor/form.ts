export const input = (name: string): JQuery => $(`#node-input-${name}`);

export const formValue = (name: string): unknown =>
  input(name).is(":checkbox") ? input(name).prop("checked") : input(name).val();
