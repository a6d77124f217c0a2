// Reads and drives the notebook that is open in JupyterLab.
// A cell is named by a piece of its source.
const app = window.jupyterapp;
const panel = () => app.shell.currentWidget;
const cells = () => panel().content.widgets.filter(c => c.model.type === "code");
const source = c => c.model.sharedModel.getSource();
const cell = text => cells().find(c => source(c).includes(text));
const outputs = c => c.model.outputs.toJSON();
const html = c => outputs(c).map(o => o.data?.["text/html"] ?? "").join("");
const parameter = name => new RegExp(`^\\s*${name}\\b[^=\\n]*= (\\S+)`, "dm").exec(source(cell("%noautoget")));
let pending = 0;

window.open = address => { lab.download = fetch(address).then(response => response.text()); };

window.lab = {
  async ready() {
    await app.restored;
    await app.commands.execute("apputils:dismiss-notification", {});
    await panel().context.ready;
    await panel().sessionContext.ready;
    await panel().sessionContext.session.kernel.info;
  },
  async open(path) {
    const opened = await app.commands.execute("docmanager:open", { path });
    await opened.revealed;
    while (panel() !== opened) {
      app.shell.activateById(opened.id);
      await new Promise(resume => setTimeout(resume, 50));
    }
    await lab.ready();
  },
  // find returns the visible element with that text among those of the selector.
  find: (selector, text) => [...document.querySelectorAll(selector)].find(e => e.checkVisibility() && e.textContent.trim() === text),
  // download is the file at the address that the page last opened.
  download: undefined,
  // interrupt returns the milliseconds from pressing ■ to the end of the cell.
  async interrupt() {
    const start = performance.now();
    lab.start("notebook:interrupt-kernel");
    while (!lab.idle()) await new Promise(resume => setTimeout(resume, 5));
    return Math.round(performance.now() - start);
  },
  start(command) {
    pending++;
    app.commands.execute(command).finally(() => pending--);
  },
  idle: () => pending === 0 && panel().sessionContext.session.kernel.status === "idle" &&
    cells().every(c => c.model.executionState !== "running"),
  kernel: () => panel().sessionContext.session.kernel.name,
  async select(text) {
    const notebook = panel().content;
    notebook.deselectAll();
    notebook.activeCellIndex = notebook.widgets.indexOf(cell(text));
    await notebook.scrollToItem(notebook.activeCellIndex, "start");
    await cell(text).ready;
  },
  async selectValue(name) {
    await lab.select("%noautoget");
    const { editor } = cell("%noautoget");
    const [start, end] = parameter(name).indices[1].map(offset => editor.getPositionAt(offset));
    editor.focus();
    editor.setSelection({ start, end });
  },
  value: name => parameter(name)[1],
  node: text => cell(text).outputArea.node,
  html: text => html(cell(text)),
  text: text => lab.node(text).innerText,
  painted: text => outputs(cell(text)).filter(o => o.output_type === "stream")
    .flatMap(o => [o.text].flat().join("").split("\n")).every(line => lab.text(text).includes(line)),
  count: text => outputs(cell(text)).length,
  failures: () => cells().filter(c => outputs(c).some(o => o.output_type === "error")).map(c => JSON.stringify(outputs(c)).slice(0, 2000)),
  tables: () => cells().flatMap(c => html(c).match(/<table/g) ?? []).length,
  figures: () => cells().flatMap(c => html(c).match(/<img [^>]*>/g) ?? []),
  // illegible lists the text of the outputs whose contrast is below 4.5, and the figures that the theme shows through.
  async illegible() {
    const found = [];
    const pen = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
    const pixel = paint => { pen.clearRect(0, 0, 1, 1); paint(); return [...pen.getImageData(0, 0, 1, 1).data]; };
    const luminance = colours => {
      const [r, g, b] = pixel(() => colours.forEach(c => { pen.fillStyle = c; pen.fillRect(0, 0, 1, 1); }))
        .map(v => (v /= 255) <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
      return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const layers = e => e ? [...layers(e.parentElement), getComputedStyle(e).backgroundColor] : [];
    for (const c of cells()) {
      await lab.select(source(c));
      for (const e of c.outputArea.node.querySelectorAll(".jp-OutputArea-output *:not(script)")) {
        if (e.tagName === "IMG") {
          await e.decode();
          if (pixel(() => pen.drawImage(e, -2, -2))[3] < 255) found.push(e.alt);
        } else if ([...e.childNodes].some(n => n.nodeType === Node.TEXT_NODE && n.data.trim())) {
          const ratio = luminance([...layers(e), getComputedStyle(e).color]) / luminance(layers(e));
          if (Math.max(ratio, 1 / ratio) < 4.5) found.push(e.textContent);
        }
      }
    }
    return found;
  },
  drawn: text => [...lab.node(text).querySelectorAll("img")].filter(img => img.naturalWidth > 0).length,
};
