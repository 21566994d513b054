def main() -> int:
    n, count = 2, 0
    while n < 600000:
        d = 2
        while d * d <= n and n % d != 0:
            d = d + 1
        if d * d > n:
            count = count + 1
        n = n + 1
    return count


print(main())
