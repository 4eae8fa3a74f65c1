// Preferences. A browser that refuses storage still works, and forgets them on reload.

export function remembered(name, store = "localStorage") {
  try {
    return JSON.parse(window[store].getItem(`blockpost.${name}`));
  } catch {
    return null;
  }
}

export function remember(name, value, store = "localStorage") {
  try {
    window[store].setItem(`blockpost.${name}`, JSON.stringify(value));
  } catch {
    // Nothing depends on it.
  }
}
