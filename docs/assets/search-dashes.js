// The search reads a leading dash as "without this word", so `--adjust` would find nothing.
{
  const field = document.querySelector("[data-md-component=search-query]");
  const { get, set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
  // The theme reads the field's value, and the reader still sees what was typed.
  Object.defineProperty(field, "value", { set, get: () => get.call(field).replace(/(^|\s)-+/g, "$1") });
}
