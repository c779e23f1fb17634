from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Barrier

from nagio.support.caching import cached_property


@dataclass(frozen=True)
class Job:
    work: object

    @cached_property
    def result(self):
        return self.work()


def test_each_instance_computes_once():
    work = iter(range(9)).__next__
    first, second = Job(work), Job(work)
    assert [first.result, second.result, first.result] == [0, 1, 0]


def test_instances_do_not_wait_for_each_other():
    meeting = Barrier(2, timeout=60)
    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(lambda job: job.result, [Job(meeting.wait), Job(meeting.wait)])) == {
            0,
            1,
        }
