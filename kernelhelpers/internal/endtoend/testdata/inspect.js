// Each function returns a list of what is wrong with the page as the browser has laid it out.
window.inspect = {
  // An image is drawn if it decodes, takes up room, and has more than one colour.
  async images() {
    const faults = [];
    for (const img of document.images) {
      const name = `the image "${img.alt.slice(0, 60)}"`;
      try {
        await img.decode();
      } catch {
        faults.push(`${name} does not decode`);
        continue;
      }
      const canvas = new OffscreenCanvas(200, 200).getContext("2d");
      canvas.drawImage(img, 0, 0, 200, 200);
      if (new Set(new Uint32Array(canvas.getImageData(0, 0, 200, 200).data.buffer)).size < 2) faults.push(`${name} is blank`);
      if (!img.alt) faults.push("an image has no alt text");
      if (!img.checkVisibility() || img.width < 100 || img.height < 20) faults.push(`${name} is ${img.width} by ${img.height} pixels`);
    }
    return faults;
  },

  async fonts() {
    await document.fonts.ready;
    const loaded = [...document.fonts].some(font => font.status === "loaded");
    return document.querySelector("math") && !loaded ? ["the font of formulas did not load"] : [];
  },

  // A formula is typeset if it takes up room, and its scripts and fractions stand above and below each other.
  async formulas() {
    await document.fonts.ready;
    const middle = e => { const box = e.getBoundingClientRect(); return box.top + box.height / 2; };
    const sound = {
      math: e => e.getBoundingClientRect().width > 2 && !e.querySelector("merror"),
      mfrac: e => middle(e.children[0]) < middle(e.children[1]) - 4,
      msubsup: e => middle(e.children[2]) < middle(e.children[1]) - 2,
      msub: e => parseFloat(getComputedStyle(e.children[1]).fontSize) < parseFloat(getComputedStyle(e.children[0]).fontSize),
    };
    return [...document.querySelectorAll(Object.keys(sound).join())].filter(e => e.checkVisibility() && !sound[e.localName](e))
      .map(e => `<${e.localName}> is not typeset: ${e.textContent.slice(0, 80)}`);
  },

  // The page must not scroll sideways, and whatever sticks out must be in a box that does.
  async width() {
    await document.fonts.ready;
    const width = document.documentElement.clientWidth;
    const faults = document.documentElement.scrollWidth > width ? ["the page scrolls sideways"] : [];
    const scrolls = e => e && (getComputedStyle(e).overflowX === "auto" || scrolls(e.parentElement));
    for (const e of document.querySelectorAll("math, img, table, pre, a, code")) {
      const box = e.getBoundingClientRect();
      if ((box.left < -1 || box.right > width + 1) && (e.localName === "img" || !scrolls(e.parentElement))) {
        faults.push(`<${e.localName}> is cut off: ${(e.alt ?? e.textContent).slice(0, 80)}`);
      }
    }
    return faults;
  },
};
