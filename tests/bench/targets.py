"""Prints measured figures beside their targets, and remembers whether one was missed."""


class Targets:
    def __init__(self) -> None:
        self.missed = False

    def report(self, figures: str, target: str, met: bool) -> None:
        print(f"  {figures}  [{target}: {'met' if met else 'MISSED'}]", flush=True)
        self.missed |= not met
