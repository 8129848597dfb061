"""Random tools, activities and profiles."""

from hypothesis import strategies as st


@st.composite
def systems(draw):
    rate = st.builds(lambda digit, power: digit * 10.0**power, st.integers(1, 9), st.integers(-18, 0))
    tools = {
        f"T{n}": rates
        for n, rates in enumerate(draw(st.lists(st.lists(rate, min_size=1, max_size=3), min_size=1, max_size=4)))
    }
    activity = st.tuples(st.lists(st.sampled_from(list(tools)), min_size=1, unique=True), st.sampled_from([0.5, 1, 8]))
    activities = {f"A{n}": each for n, each in enumerate(draw(st.lists(activity, min_size=1, max_size=3)))}
    served = [tool for members, _ in activities.values() for tool in members]
    steps = st.lists(
        st.sampled_from([*activities, *(t for t in tools if served.count(t) == 1)]), min_size=1, max_size=5
    )
    profiles = draw(st.lists(st.tuples(st.integers(1, 9), steps), min_size=1, max_size=3))
    total = sum(share for share, _ in profiles)
    return tools, activities, [(share / total, path) for share, path in profiles]


def as_tables(system):
    tools, activities, profiles = system
    rows = [
        f"{activity},{tool},m{n},{rate!r},{hours}"
        for activity, (members, hours) in activities.items()
        for tool in members
        for n, rate in enumerate(tools[tool])
    ]
    usage = [f"P{n},{share!r},{' > '.join(path)}" for n, (share, path) in enumerate(profiles)]
    return "\n".join(["activity,ast,module,rate,duration", *rows]), "\n".join(["profile,p,steps", *usage])
