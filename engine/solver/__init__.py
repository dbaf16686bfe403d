"""The bridge to Prolog: normal facts go out to worker processes, and checked schedules come back."""
