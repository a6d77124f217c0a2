// Bench measures the solver, and prints the tables of docs/performance.md as Markdown.
// Run it inside the checkout, on a machine that is otherwise idle:
//
//	go run ./sgks/bench [-parts LIST] [-python PROGRAM] [-module FILE] [-edits N] [-seed N]
//	go run ./sgks/bench -job NAME [-cpuprofile FILE]
//
// The Python peers need the packages of peers/requirements.txt, and the parts "cell" and "report"
// need Jupyter with the GoNB kernel. What cannot be measured is named below its table.
//
// Our times include evaluating the mean and the variance. Memory is the peak resident size of a process that
// runs only that work, after its first run. The parts are these:
//
//   - targets: test problem 4. NumPy is peers/pinned.py, and gets the better of all cores and one, warm. It returns three
//     times, and the Ensemble saves six. The peak is a loop of independent multiply-adds.
//   - scaling: one size is raised tenfold and the others are held. "The method needs" is the growth of its operation count.
//   - peers: the periodic problem with σ(x) of peers/periodic.py, judged at t = 1, 2 and 3 against a reference that is good to
//     3e-5 and 3e-4. JAX and Ensemble are judged by the median of five seeds. The search for the cheapest size is not timed.
//     Every peer is given the known variance of W. The time of py-pde is scaled from a short run to the paths that its
//     sampling error calls for, and its errors are estimates.
//   - noises: κ = ν = 1, length 100, T = 100, with a cosine and a sine of size 0.05 for each of the 32 longest waves.
//     The peer, peers/jax_noises.py, is a dealiased ETDRK4 in double precision. It takes its normal numbers from NumPy, which is
//     quicker than JAX's own generator. We draw twice as many, since each step also has its Lévy area: that is what makes
//     a seed the same path at any step. On test problem 4 the waves have the size 0.1.
//   - edits: a test problem with κ up to 0.3, η up to 0.15, ν from 0.008 to 0.06 and σ up to 3, all uniform. Every fourth has
//     T = 10. The default Solve is compared, at the multiples of T/6, with an Ensemble of 4,096 to 16,384 other paths at half the tolerance.
//   - tight, bounded: test problem 4. Between walls, 96 points use dense kernels and 960 banded ones. A step alone grows
//     by more than the table shows, since a short run is partly set-up.
//   - uncertain: the periodic problem with the uniform inputs of peers/uncertain.py, judged at t = 3 against a tensor Gauss rule.
//     Chaospy gets the quickest of many regressions and Gauss rules, with an order of its own for each variable, and reads its
//     statistics straight off the coefficients, which is far quicker than its own functions. NumPy alone makes no expansion.
//   - cell: the median of five cells that solve test problem 4 and draw three snapshots, run by nbconvert on GoNB with a warm
//     build cache. "Compiling and starting" is the cell's time less the other two.
//   - report: both run every notebook and write HTML, with a warm build cache. Report runs them side by side, and nbconvert in turn.
package main
