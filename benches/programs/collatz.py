def main() -> int:
    start, total = 1, 0
    while start <= 200000:
        n = start
        while n != 1:
            if n % 2 == 0:
                n = n // 2
            else:
                n = 3 * n + 1
            total = total + 1
        start = start + 1
    return total


print(main())
