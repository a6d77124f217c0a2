// Runs the controls with the given id, and sends their state to that address
// through GoNB: after each move, and every second as a sign of life.
function (address) {
  const controls = document.getElementById(address);
  const notebook = controls?.closest(".jp-Notebook");
  if (!notebook?.classList.contains("jp-NotebookPanel-notebook")) return; // an exported page
  const cell = controls.closest(".jp-Cell");
  const inputs = [...controls.querySelectorAll("input")];
  const read = () => inputs.map(input => Number(input.value));
  const running = prompt => prompt.textContent.includes("*");
  const own = cell.querySelector(".jp-InputPrompt");
  let at = read(), serial = Date.now(), stop = false;

  function send() {
    // JupyterLab may take a cell that is out of view off the page, so ask the cell.
    stop ||= !cell.contains(controls) || !notebook.isConnected || !running(own);
    if (stop) clearInterval(timer);
    if (!globalThis.gonb_comm) return;
    const waiting = [...notebook.querySelectorAll(".jp-InputPrompt")].some(prompt => prompt !== own && running(prompt));
    if (!waiting && !stop) controls.style.display = "flex";
    gonb_comm.send(address, JSON.stringify({ serial: ++serial, at, stop, waiting }));
  }

  for (const input of inputs) {
    const labels = input.dataset.labels.split(" ");
    const label = () => input.ariaValueText = input.nextElementSibling.value = labels[input.value - input.min];
    label();
    input.addEventListener("input", label);
    input.addEventListener("change", () => { at = read(); send(); });
  }
  controls.querySelector("button").addEventListener("click", () => { stop = true; send(); });
  // JupyterLab would take the arrow keys and Enter for its own commands.
  for (const control of controls.querySelectorAll("input, button")) control.dataset.lmSuppressShortcuts = "true";
  const timer = setInterval(send, 1000);
  send();
}
