"""Start a server, print fugacities from it, have it trace two diagrams, and stop it."""

import subprocess
import sys
import tempfile

import tieline


def show_fugacities(address: str) -> None:
    with tieline.connect(address) as tl:
        mix = tl.mixture("pc-saft", ["methane", "ethane", "propane"])
        x = [0.3, 0.3, 0.4]
        liquid = mix.properties(["rho", "ln_phi", "fugacity"], T=200.0, p=3e6, x=x, phase="liquid")

    print(f"PC-SAFT liquid at 200 K and 30 bar: {liquid.rho:.1f} mol/m3")
    print(f"{'':10}{'x':>6}{'ln phi':>12}{'fugacity / Pa':>16}")
    for row in zip(mix.components, x, liquid.ln_phi, liquid.fugacity, strict=True):
        print("{:10}{:6.2f}{:12.6f}{:16.1f}".format(*row))


def plot_diagrams(address: str) -> None:
    with tieline.connect(address) as tl:
        binary = tl.mixture("pc-saft", ["methane", "propane"])
        ternary = tl.mixture("pc-saft", ["methane", "ethane", "propane"])
        jobs = [binary.submit("critical_line"), ternary.submit("ternary", T=250.0, p=7.5e6)]
        print("\nTwo jobs are queued", flush=True)
        for job in jobs:
            result, path = job.result(timeout=600), f"build/demo/{job.kind}.png"
            result.plot(path)
            print(f"{job.kind}: {sum(curve.n_points for curve in result.curves)} points in {path}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        serve = ["serve", "--listen", "127.0.0.1:0", "--database", f"{folder}/demo.db"]
        serve += ["--log-level", "warning"]
        command = [sys.executable, "-m", "tieline", *serve]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                greeting = server.stdout.readline() or sys.exit("The server didn't start.")
                print(greeting.strip(), flush=True)
                show_fugacities(greeting.split()[-1])
                plot_diagrams(greeting.split()[-1])
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
